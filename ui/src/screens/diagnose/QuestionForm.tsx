import { useQuery } from "@tanstack/react-query";
import { useId, type ChangeEvent } from "react";
import { queries } from "@/api";
import { Button } from "@/components/Button";
import { Field } from "@/components/Field";
import { Input } from "@/components/Input";
import type { AppError } from "@/lib/errors";

export const BLANK_QUESTION = { key: "", product: "", feature: "", domain: "", fingerprint: "", ip: "" };
export type Question = typeof BLANK_QUESTION;

interface QuestionFormProps {
  question: Question;
  onChange: (question: Question) => void;
  problem: AppError | null;
}

export function QuestionForm({ question, onChange, problem }: QuestionFormProps) {
  const catalog = useQuery(queries.catalog).data;
  const id = useId();
  const features = [...new Set(catalog?.tiers.flatMap((tier) => Object.keys(tier.features)))].sort();
  const error = (name: keyof Question) => (problem?.field === name ? problem.message : undefined);
  const bind = (name: keyof Question) => ({
    value: question[name],
    onChange: (event: ChangeEvent<HTMLInputElement>) => onChange({ ...question, [name]: event.target.value }),
  });

  return (
    <form
      aria-label="What to check"
      className="flex w-76 shrink-0 flex-col gap-3.5 overflow-y-auto border-r p-5"
      onSubmit={(event) => event.preventDefault()}
    >
      <Field label="License key" error={error("key")}>
        <Input mono autoFocus {...bind("key")} />
      </Field>
      {/* Free text with suggestions: what the customer's site sends may be the very thing that is wrong. */}
      <Field label="Product" optional error={error("product")}>
        <Input list={`${id}-products`} placeholder="Code, name or repository" {...bind("product")} />
      </Field>
      <Field label="Feature" optional error={error("feature")}>
        <Input list={`${id}-features`} {...bind("feature")} />
      </Field>
      <Field label="Domain" optional error={error("domain")}>
        <Input placeholder="example.com, or a pasted address" {...bind("domain")} />
      </Field>
      <Field label="Machine" optional error={error("fingerprint")}>
        <Input placeholder="Its fingerprint" {...bind("fingerprint")} />
      </Field>
      <Field label="IP address" optional error={error("ip")}>
        <Input {...bind("ip")} />
      </Field>
      <Button
        className="self-start"
        onClick={(event) => {
          onChange(BLANK_QUESTION);
          event.currentTarget.form?.querySelector("input")?.focus();
        }}
      >
        Start over
      </Button>
      <datalist id={`${id}-products`}>
        {catalog?.products.map(({ code, name }) => (
          <option key={code} value={name} />
        ))}
      </datalist>
      <datalist id={`${id}-features`}>
        {features.map((feature) => (
          <option key={feature} value={feature} />
        ))}
      </datalist>
    </form>
  );
}
