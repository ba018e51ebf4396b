import { useQueryClient } from "@tanstack/react-query";
import { ArrowLeft } from "lucide-react";
import type { ReactNode } from "react";
import { useWatch, type UseFormReturn } from "react-hook-form";
import type { KeyStoreKind } from "@/api";
import { Button } from "@/components/Button";
import { Form } from "@/components/Form";
import { RadioCards } from "@/components/RadioCards";
import { TextField } from "@/components/TextField";

export interface SetupValues {
  issuer: string;
  create_key: boolean;
  url: string;
  token: string;
  keystore: KeyStoreKind;
  passphrase: string;
  repeated: string;
}

export const BLANK_SETUP: SetupValues = {
  issuer: "",
  create_key: true,
  url: "",
  token: "",
  keystore: "os",
  passphrase: "",
  repeated: "",
};

const KEY_STORES = [
  { value: "os", label: "OS keyring", description: "Recommended. It unlocks when you log in." },
  { value: "file", label: "Passphrase file", description: "For a computer with no keyring. You unlock it yourself." },
] as const;

interface SetupFormProps {
  form: UseFormReturn<SetupValues>;
  /** What the key store will hold, to complete "Keep … in". */
  secret: string;
  submitLabel: string;
  create: (values: SetupValues, passphrase: string | null) => Promise<unknown>;
  onBack: () => void;
  children: ReactNode;
}

/** What both ways of making a workspace share: where its secrets go, and the way out when the keyring fails. */
export function SetupForm({ form, secret, submitLabel, create, onBack, children }: SetupFormProps) {
  const client = useQueryClient();
  const keystore = useWatch({ control: form.control, name: "keystore" });
  const { isSubmitting } = form.formState;

  function keepIn(kind: KeyStoreKind) {
    form.setValue("keystore", kind);
    form.clearErrors("root");
  }

  async function submit(values: SetupValues) {
    await create(values, values.keystore === "file" ? values.passphrase : null);
    await client.invalidateQueries();
  }

  return (
    <Form
      form={form}
      onSubmit={submit}
      remedy={(code) =>
        code.startsWith("keyring_") && <Button onClick={() => keepIn("file")}>Use a passphrase file</Button>
      }
      buttons={
        <>
          <Button variant="ghost" icon={ArrowLeft} disabled={isSubmitting} className="mr-auto -ml-2" onClick={onBack}>
            Back
          </Button>
          {isSubmitting && keystore === "os" && (
            <span className="text-muted">Your keyring may ask to be unlocked.</span>
          )}
          <Button type="submit" variant="primary" busy={isSubmitting}>
            {submitLabel}
          </Button>
        </>
      }
    >
      {children}
      <RadioCards label={`Keep ${secret} in`} columns={2} value={keystore} onChange={keepIn} options={KEY_STORES} />
      {keystore === "file" && (
        <div className="grid grid-cols-2 gap-2">
          <TextField
            name="passphrase"
            label="Passphrase"
            type="password"
            autoFocus
            hint="Nobody can recover it for you."
            rules={{ required: "Choose a long passphrase." }}
          />
          <TextField
            name="repeated"
            label="Passphrase again"
            type="password"
            rules={{ validate: (again, all) => again === all.passphrase || "The two passphrases differ." }}
          />
        </div>
      )}
    </Form>
  );
}
