import { useQuery } from "@tanstack/react-query";
import { useFormContext, useWatch } from "react-hook-form";
import { queries } from "@/api";
import { DateField } from "@/components/DateField";
import { Segmented } from "@/components/Segmented";
import { SelectField } from "@/components/SelectField";
import { TextField } from "@/components/TextField";
import type { Change, Values } from "./change";

const KINDS = [
  { value: "product", label: "Product" },
  { value: "feature", label: "Feature" },
  { value: "limit", label: "Limit" },
];

export const ADD_ON: Change = {
  verb: "Add an add-on to",
  title: "Add add-on",
  about: "An add-on comes on top of the tier, and survives every tier change.",
  defaults: { kind: "product", code: "", value: "", expires: "" },
  fields: <AddOnFields />,
  action: ({ kind, code = "", value, expires }) =>
    code.trim() && (kind === "product" || value)
      ? { type: "add_on", code, value: value || null, expires: expires || null }
      : null,
};

export function removeAddOn(code: string, name: string): Change {
  return {
    verb: "Remove",
    title: "Remove add-on",
    about: `Takes away the add-on ${name}.`,
    action: () => ({ type: "remove_add_on", code }),
  };
}

function AddOnFields() {
  const { reset, getValues } = useFormContext<Values>();
  const kind = useWatch<Values>({ name: "kind" }) as string;
  const { data: catalog } = useQuery(queries.catalog);
  const known = [
    ...new Set(
      catalog?.tiers.flatMap((tier) =>
        Object.keys(kind === "limit" ? { ...tier.limits, ...tier.quotas } : tier.features),
      ),
    ),
  ];
  const hint = known.length > 0 ? `In your tiers: ${known.join(", ")}` : "As your product asks for it.";

  return (
    <>
      <Segmented
        label="Kind of add-on"
        options={KINDS}
        value={kind}
        onChange={(chosen) =>
          reset({ ...getValues(), kind: chosen, code: "", value: chosen === "feature" ? "true" : "" })
        }
      />
      <div key={kind} className="grid grid-cols-[minmax(0,1fr)_9rem] gap-3.5">
        {kind === "product" ? (
          <SelectField name="code" label="Product" rules={{ required: "Choose a product." }} className="col-span-2">
            <option value="">Choose a product</option>
            {catalog?.products
              .filter(({ archived }) => !archived)
              .map(({ code, name }) => (
                <option key={code} value={code}>
                  {name}
                </option>
              ))}
          </SelectField>
        ) : (
          <TextField name="code" label={`Name of the ${kind}`} hint={hint} rules={{ required: "Enter its name." }} />
        )}
        {kind === "feature" && (
          <SelectField name="value" label="Switch it">
            <option value="true">On</option>
            <option value="false">Off</option>
          </SelectField>
        )}
        {kind === "limit" && (
          <TextField name="value" label="Set it to" hint="-1 is unlimited." rules={{ required: "Enter a number." }} />
        )}
      </div>
      <DateField name="expires" label="Ends on" optional hint="Without a date, it lasts as long as the license." />
    </>
  );
}
