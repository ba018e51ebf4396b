import { TextareaField } from "@/components/TextareaField";
import { TextField } from "@/components/TextField";
import { AllowedFields } from "@/screens/license/changes/terms";

const SEATS = { value: /^\s*(\d{1,9}|-1|unlimited)?\s*$/i, message: "Enter a whole number, or “unlimited”." };

/** What most licenses take from their tier. */
export function MoreFields() {
  return (
    <>
      <div className="grid grid-cols-3 gap-3.5">
        <TextField autoFocus name="expires" label="Expires" placeholder="After one term" hint="YYYY-MM-DD or “never”" />
        <TextField
          name="max_activations"
          label="Seats"
          placeholder="As the tier"
          hint="Number or “unlimited”"
          rules={{ pattern: SEATS }}
        />
        <TextField name="org" label="Organisation id" hint="Offline keys carry it" />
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
