import type { Proration } from "@/api";
import { SelectField } from "@/components/SelectField";
import type { Change } from "@/screens/license/changes/change";
import { PRORATIONS } from "@/screens/license/tier/ProrationCards";
import { TierField } from "@/screens/license/tier/TierField";

/** Each license has its own quote, so for many at once only the mode is chosen. */
export const CHANGE_TIER: Change = {
  verb: "Change the tier of",
  title: "Change tier",
  about: "Keys, add-ons and activations stay.",
  defaults: { tier: "", proration: "keep" },
  fields: (
    <div className="grid grid-cols-[3fr_2fr] gap-3.5">
      <TierField label="New tier" />
      <SelectField name="proration" label="Time left">
        {Object.entries(PRORATIONS).map(([value, label]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </SelectField>
    </div>
  ),
  action: ({ tier, proration }) => (tier ? { type: "change_tier", tier, proration: proration as Proration } : null),
};
