import { useFormContext } from "react-hook-form";
import { TextField } from "@/components/TextField";
import { codeFrom } from "./codeFrom";

interface NameAndCodeProps {
  name: { name: string; label: string; hint?: string; optional?: boolean };
  code: { name: string; label: string; hint: string };
  /** The codes in use. Left out for something that is saved, whose code is fixed. */
  taken?: readonly string[];
}

/** The code follows the name until the user types a code of their own. */
export function NameAndCode({ name, code, taken }: NameAndCodeProps) {
  const { getValues, setValue, clearErrors } = useFormContext<Record<string, string>>();
  function offerCode(typed: string) {
    if (!taken || !["", codeFrom(getValues(name.name), taken)].includes(getValues(code.name))) return;
    setValue(code.name, codeFrom(typed, taken));
    clearErrors(code.name);
  }
  return (
    <>
      {/* While the change is captured, the form still holds the name as it was. */}
      <TextField {...name} onChangeCapture={({ currentTarget }) => offerCode(currentTarget.value)} />
      <TextField {...code} mono readOnly={!taken} />
    </>
  );
}
