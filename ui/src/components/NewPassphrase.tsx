import { useState } from "react";
import { useFormContext } from "react-hook-form";
import { api } from "@/api";
import { toast } from "@/lib/toast";
import { Button } from "./Button";
import { Callout } from "./Callout";
import { CodeBlock } from "./CodeBlock";
import { Field } from "./Field";
import { Input } from "./Input";

export const NO_PASSPHRASE = { passphrase: "", repeated: "" };

/** A backup's passphrase in the form around it: typed twice, or made. `risk` says what a thief would get. */
export function NewPassphrase({ risk }: { risk: string }) {
  const { register, setValue, clearErrors, watch, formState } = useFormContext<typeof NO_PASSPHRASE>();
  const [made, setMade] = useState<string>();

  async function make() {
    const passphrase = await api.suggestPassphrase();
    setValue("passphrase", passphrase);
    setValue("repeated", passphrase);
    clearErrors();
    setMade(passphrase);
  }

  return (
    <>
      <Field
        label="Backup passphrase"
        hint={`Use five or more unrelated words. ${risk}`}
        error={formState.errors.passphrase?.message}
      >
        <Input type="password" {...register("passphrase", { required: "Choose a passphrase." })} />
      </Field>
      <Field label="Repeat the passphrase" error={formState.errors.repeated?.message}>
        <Input
          type="password"
          {...register("repeated", {
            validate: (repeated, { passphrase }) => repeated === passphrase || "The two passphrases differ.",
          })}
        />
      </Field>
      {made === watch("passphrase") ? (
        <CodeBlock label="passphrase">{made}</CodeBlock>
      ) : (
        <Button className="self-start" onClick={() => void make().catch(toast.error)}>
          Make one for me
        </Button>
      )}
      <Callout tone="neutral">
        A lost passphrase cannot be recovered. Write it down, and keep it apart from the file.
      </Callout>
    </>
  );
}
