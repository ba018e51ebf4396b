import { DateField } from "@/components/DateField";
import { SelectField } from "@/components/SelectField";
import { TextareaField } from "@/components/TextareaField";
import { TextField } from "@/components/TextField";

export const STABILITIES: Record<string, string> = {
  stable: "Stable",
  rc: "RC",
  beta: "Beta",
  alpha: "Alpha",
  dev: "Dev",
};

interface DetailFieldsProps {
  /** For an upload, where an empty field is read from the package. */
  isNew?: boolean;
  forJoomla?: boolean;
}

/** What a release says about itself. */
export function DetailFields({ isNew, forJoomla = true }: DetailFieldsProps) {
  const placeholder = (usual: string) => (isNew ? "From the package" : usual);
  return (
    <>
      <div className="grid grid-cols-2 gap-3">
        <SelectField name="stability" label="Stability" hint="Sites choose the least that they take.">
          {isNew && <option value="">From the version</option>}
          {Object.entries(STABILITIES).map(([value, label]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </SelectField>
        <DateField name="date" label="Release date" optional={isNew} placeholder="Now" />
        {forJoomla && (
          <TextField
            name="joomla"
            label="Joomla versions"
            optional
            placeholder={placeholder("4 to 6")}
            hint="A pattern, like [56] for 5 and 6."
          />
        )}
        <TextField name="php_minimum" label="Oldest PHP" optional placeholder={placeholder("Any")} />
      </div>
      <TextareaField name="notes" label="What is new" optional rows={isNew ? 3 : 6} placeholder={placeholder("")} />
    </>
  );
}
