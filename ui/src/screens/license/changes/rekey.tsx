import { useController } from "react-hook-form";
import type { ActivationView, LicenseDetail } from "@/api";
import { SiteChoice } from "../SiteChoice";
import { deactivation, siteOf } from "../sites";
import type { Change, Values } from "./change";

/** Where the key seems to have leaked, no site is trusted until someone ticks it. */
export function replaceKey({ license: { activations }, sharing }: LicenseDetail): Change {
  return {
    verb: "Rekey",
    title: "Replace key",
    about: "The old key stops working, and the customer has to enter the new one.",
    defaults: { freed: sharing ? activations.map(siteOf).join("\n") : "" },
    fields: activations.length > 0 && <FreedField sites={activations} />,
    first: ({ freed = "" }) => activations.filter((each) => freed.split("\n").includes(siteOf(each))).map(deactivation),
    action: () => ({ type: "rekey" }),
  };
}

function FreedField({ sites }: { sites: ActivationView[] }) {
  const { field } = useController<Values>({ name: "freed" });
  return (
    <SiteChoice
      sites={sites}
      freed={field.value?.split("\n") ?? []}
      onChange={(freed) => field.onChange(freed.join("\n"))}
      hint="Tick the customer’s own. The others are deactivated, which frees their seats."
    />
  );
}
