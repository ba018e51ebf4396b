import { Callout } from "@/components/Callout";
import { plural } from "@/lib/words";
import { ActionButton } from "./ActionButton";
import type { OpenLicense } from "./useLicenseActions";

export function SpreadNotice({ spread, actions }: OpenLicense) {
  if (!spread) return null;
  const places = `${plural(spread.sites, "site")} and ${plural(spread.addresses, "address", "addresses")}`;
  return (
    <Callout tone="warning" title="This key may have leaked" action={<ActionButton size="sm" action={actions.rekey} />}>
      It was used from {places} in the last 7 days. Replacing it shuts out everyone who is not sent the new one.
    </Callout>
  );
}
