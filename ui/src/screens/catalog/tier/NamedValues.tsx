import { Plus, X } from "lucide-react";
import { useController, useFieldArray, useFormContext, useFormState } from "react-hook-form";
import { Button } from "@/components/Button";
import { IconButton } from "@/components/IconButton";
import { Input } from "@/components/Input";
import { Section } from "@/components/Section";
import { Select } from "@/components/Select";
import { AMOUNT, type TierValues } from "./values";

const LISTS = {
  features: { title: "Features", noun: "Feature", about: "Switches that your product reads.", example: "sso" },
  limits: { title: "Limits", noun: "Limit", about: "Numbers that your product keeps to.", example: "users" },
  quotas: { title: "Quotas", noun: "Quota", about: "Usage that the server counts.", example: "api_calls" },
};

type List = keyof typeof LISTS;

/** The rows of one of a tier's maps from a name to a value. */
export function NamedValues({ list }: { list: List }) {
  const { title, noun, about } = LISTS[list];
  const { control } = useFormContext<TierValues>();
  const { fields, append, remove } = useFieldArray({ control, name: list });
  const { field, fieldState } = useController({ control, name: `lists.${list}` });
  const { ref: focusOnError } = field;

  const add = (
    <Button
      ref={focusOnError}
      size="sm"
      icon={Plus}
      onClick={() => append({ name: "", value: list === "features" ? "on" : "", per: "month" })}
    >
      Add {noun.toLowerCase()}
    </Button>
  );
  return (
    <Section level={3} title={title} description={about} actions={add}>
      <Problem message={fieldState.error?.message} />
      {fields.map(({ id }, index) => (
        <Row key={id} list={list} index={index} onRemove={() => remove(index)} />
      ))}
    </Section>
  );
}

function Row({ list, index, onRemove }: { list: List; index: number; onRemove: () => void }) {
  const { control, register, getValues } = useFormContext<TierValues>();
  const errors = useFormState({ control }).errors[list]?.[index];
  const label = `${LISTS[list].noun} ${index + 1}`;
  // In a map, the second of two equal names would silently replace the first.
  const isFirst = (name: string) =>
    getValues(list).findIndex((row) => row.name.trim() === name.trim()) === index || "This name is listed twice.";

  return (
    <div>
      <div className="flex gap-2">
        <Input
          mono
          aria-label={`${label} name`}
          aria-invalid={Boolean(errors?.name)}
          placeholder={LISTS[list].example}
          className="flex-1"
          {...register(`${list}.${index}.name`, { required: "Give it a name, or remove it.", validate: isFirst })}
        />
        {list === "features" ? (
          <Select aria-label={`${label} value`} className="w-44" {...register(`features.${index}.value`)}>
            <option value="on">On</option>
            <option value="off">Off</option>
          </Select>
        ) : (
          <Input
            aria-label={`${label} value`}
            aria-invalid={Boolean(errors?.value)}
            placeholder="A number, or unlimited"
            className="w-44"
            {...register(`${list}.${index}.value`, AMOUNT)}
          />
        )}
        {list === "quotas" && (
          <Select aria-label={`${label} period`} className="w-44" {...register(`quotas.${index}.per`)}>
            {["minute", "hour", "day", "month", "total"].map((per) => (
              <option key={per} value={per}>
                {per === "total" ? "in total" : `per ${per}`}
              </option>
            ))}
          </Select>
        )}
        <IconButton icon={X} label={`Remove ${label.toLowerCase()}`} onClick={onRemove} />
      </div>
      <Problem message={errors?.name?.message ?? errors?.value?.message} />
    </div>
  );
}

function Problem({ message }: { message?: string }) {
  if (!message) return null;
  return (
    <p role="alert" className="mt-1 text-xs wrap-anywhere text-danger">
      {message}
    </p>
  );
}
