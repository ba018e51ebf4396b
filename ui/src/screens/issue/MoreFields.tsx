import { DateField } from "@/components/DateField";
import { TextareaField } from "@/components/TextareaField";
import { TextField } from "@/components/TextField";
import { AllowedFields } from "@/screens/license/changes/terms";

const SEATS = { value: /^\s*(\d{1,9}|-1|unlimited)?\s*$/i, message: "Enter a whole number, or “unlimited”." };

/** What most licenses take from their tier. */
export function MoreFields() {
  return (
    <>
      <div className="grid grid-cols-[3fr_2fr_2fr] gap-3.5">
        <DateField
          autoFocus
          name="expires"
          label="Expires"
          placeholder="After one term"
          hint="A date, “30 days” or “never”"
        />
        <TextField
          name="max_activations"
          label="Seats"
          placeholder="As the tier"
          hint="Like 5 or unlimited"
          rules={{ pattern: SEATS }}
        />
        <TextField name="org" label="Organisation id" hint="For offline keys" />
      </div>
      <AllowedFields />
      <TextField
        mono
        name="key"
        label="Existing key"
        optional
        hint="Only if the customer already has one; otherwise a new key is made."
      />
      <TextareaField name="notes" label="Notes" optional rows={2} />
    </>
  );
}
