import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { queries, type Renaming, type ValuePlan } from "@/api";
import { Field } from "@/components/Field";
import { Paged } from "@/components/Paged";
import { Section } from "@/components/Section";
import { Select } from "@/components/Select";
import { STATUSES } from "@/components/StatusBadge";
import { Table, type Column } from "@/components/Table";
import { Truncate } from "@/components/Truncate";
import { plural } from "@/lib/words";
import { withRenaming } from "../options";
import type { Matching } from "./matching";

// Grace and expired follow from a license's dates, so no word in a file sets them.
const STANDINGS = ["active", "suspended", "cancelled", "revoked"] as const;

export function Tiers({ plan, options, change }: Matching) {
  const choices = useQuery(queries.catalog).data?.tiers.map(({ key, name }) => (
    <option key={key} value={key}>
      {name}
    </option>
  ));
  return (
    <Section title="Tiers" description="Which of your tiers each name stands for.">
      <Meanings noun="Tier" values={plan.tiers} given={options.tiers} onChange={(tiers) => change({ tiers })}>
        {choices}
      </Meanings>
      <Field label="Default tier" hint="For rows whose tier is blank or not matched." className="mt-1">
        <Select
          value={options.default_tier ?? ""}
          onChange={({ target }) => change({ default_tier: target.value || null })}
        >
          <option value="">None: refuse those rows</option>
          {choices}
        </Select>
      </Field>
    </Section>
  );
}

export function Statuses({ plan, options, change }: Matching) {
  if (plan.statuses.length === 0) return null;
  return (
    <Section title="Statuses" description="These words could mean more than one thing.">
      <Meanings
        noun="Status"
        values={plan.statuses}
        given={options.statuses}
        onChange={(statuses) => change({ statuses })}
      >
        {STANDINGS.map((status) => (
          <option key={status} value={status}>
            {STATUSES[status].label}
          </option>
        ))}
      </Meanings>
    </Section>
  );
}

interface MeaningsProps {
  noun: string;
  values: readonly ValuePlan[];
  given: readonly Renaming[];
  onChange: (renamings: Renaming[]) => void;
  children: ReactNode;
}

function Meanings({ noun, values, given, onChange, children }: MeaningsProps) {
  if (values.length === 0) return null;
  const columns: Column<ValuePlan>[] = [
    {
      header: "In the file",
      cell: ({ value, rows }) => (
        <>
          <Truncate className="font-medium">{value}</Truncate>
          <p className="text-xs text-muted">{plural(rows, "row")}</p>
        </>
      ),
    },
    {
      header: noun,
      width: "11.75rem",
      cell: ({ value, means }) => {
        const chosen = given.find(({ from }) => from === value)?.to ?? means ?? "";
        return (
          <Select
            aria-label={`${noun} for ${value}`}
            aria-invalid={chosen === ""}
            value={chosen}
            onChange={({ target }) => onChange(withRenaming(given, value, target.value))}
          >
            <option value="">Not matched</option>
            {children}
          </Select>
        );
      },
    },
  ];
  return (
    <Paged rows={values} size={8}>
      {(page) => <Table label={`${noun} names`} columns={columns} rows={page} rowKey={({ value }) => value} />}
    </Paged>
  );
}
