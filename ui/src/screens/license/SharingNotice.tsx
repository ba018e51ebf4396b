import { Callout } from "@/components/Callout";
import { plural } from "@/lib/words";
import { ActionButton } from "./ActionButton";
import type { OpenLicense } from "./useLicenseActions";

export function SharingNotice({ sharing, actions }: OpenLicense) {
  if (!sharing) return null;
  const places = `${plural(sharing.sites, "site")} and ${plural(sharing.addresses, "address", "addresses")}`;
  return (
    <Callout tone="warning" title="This key may have leaked" action={<ActionButton size="sm" action={actions.rekey} />}>
      It was used from {places} in the last 7 days. Replace it to shut strangers out and free their seats.
    </Callout>
  );
}
