import { useController, useFormContext } from "react-hook-form";
import type { EarlyAddOns, OfflineOptions, OfflineKeyEncoding } from "@/api";
import { Field } from "@/components/Field";
import { RadioCards } from "@/components/RadioCards";
import { Select } from "@/components/Select";
import { Textarea } from "@/components/Textarea";
import { formatList } from "@/lib/words";

export interface SignValues {
  deployments: string;
  early_add_ons: EarlyAddOns;
  encoding: OfflineKeyEncoding | "";
  allow_unconfirmed: boolean;
}

/** An id may hold commas and spaces, so only a line break parts two. */
export function toOptions({ deployments, encoding, ...rest }: SignValues): OfflineOptions {
  const lines = deployments.split("\n").map((line) => line.trim());
  return { ...rest, deployments: lines.filter(Boolean), encoding: encoding || null };
}

const EARLY = [
  { value: "expire_earlier", label: "End the key earlier", description: "Sign another when it ends." },
  { value: "leave_out", label: "Leave it out", description: "The key lasts the whole term." },
] as const;

export function SignOptions({ early, deploymentsError }: { early: string[]; deploymentsError?: string }) {
  const { register } = useFormContext<SignValues>();
  const { field } = useController<SignValues, "early_add_ons">({ name: "early_add_ons" });
  return (
    <div className="flex flex-col gap-3.5">
      <Field
        label="Deployment ids"
        optional
        hint="One a line. With none, the key works wherever it is copied."
        error={deploymentsError}
      >
        <Textarea mono {...register("deployments")} />
      </Field>
      {early.length > 0 && (
        <div className="wrap-anywhere">
          <RadioCards
            label={`${formatList(early)} ${early.length === 1 ? "ends" : "end"} before the license`}
            options={EARLY}
            value={field.value}
            onChange={field.onChange}
          />
        </div>
      )}
      <Field label="Encoding">
        <Select {...register("encoding")}>
          <option value="">The workspace’s setting</option>
          <option value="base64url">Base64url</option>
          <option value="base64">Base64, padded</option>
        </Select>
      </Field>
    </div>
  );
}
