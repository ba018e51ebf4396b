import type { ReactNode } from "react";
import type { FieldValues, UseFormReturn } from "react-hook-form";
import { api, type SettingsEdit } from "@/api";
import { Button } from "@/components/Button";
import { Form } from "@/components/Form";
import { announce } from "@/shell/announce";
import { useMay } from "@/shell/workspace";

interface SettingsFormProps<Values extends FieldValues> {
  /** Its `values` follow the saved settings. */
  form: UseFormReturn<Values>;
  /** Where the fields are not the settings as they are. */
  toEdit?: (values: Values) => SettingsEdit;
  children: ReactNode;
}

/** Saves one section's settings. Its buttons appear once there is something to save. */
export function SettingsForm<Values extends FieldValues>({ form, toEdit, children }: SettingsFormProps<Values>) {
  const may = useMay("administer");
  const { isDirty, isSubmitting } = form.formState;

  async function save(values: Values) {
    announce(await api.editSettings(toEdit ? toEdit(values) : values));
    // Back to what is saved, which also drops a typed secret from the page.
    form.reset();
  }

  return (
    <Form
      form={form}
      onSubmit={save}
      buttons={
        isDirty && (
          <>
            <Button onClick={() => form.reset()}>Cancel</Button>
            <Button type="submit" variant="primary" busy={isSubmitting}>
              Save
            </Button>
          </>
        )
      }
    >
      <fieldset disabled={!may} className="flex min-w-0 flex-col gap-3.5">
        {children}
      </fieldset>
    </Form>
  );
}
