import type { ColumnPlan, Field } from "@/api";
import { Paged } from "@/components/Paged";
import { Section } from "@/components/Section";
import { Select } from "@/components/Select";
import { Table, type Column } from "@/components/Table";
import { Truncate } from "@/components/Truncate";
import { formatCount } from "@/lib/words";
import { withColumn } from "../options";
import { FIELD_GROUPS, type Matching } from "./matching";

const ORDERS = { dmy: "day first", mdy: "month first" };

function source({ header, samples, date_order }: ColumnPlan) {
  return (
    <>
      <Truncate className="font-medium">{date_order ? `${header} (${ORDERS[date_order]})` : header}</Truncate>
      <Truncate className="text-xs text-muted">{samples.join(" · ") || "Empty"}</Truncate>
    </>
  );
}

export function Columns({ plan, options, change }: Matching) {
  function choice({ header, field: planned }: ColumnPlan) {
    // The plan follows only once the whole file has been read again.
    const { field } = options.columns.find((chosen) => chosen.header === header) ?? { field: planned };
    return (
      <Select
        aria-label={`Column ${header}`}
        value={field ?? ""}
        className={field ? undefined : "[&>select]:text-muted"}
        onChange={({ target }) =>
          change({ columns: withColumn(options.columns, header, target.value ? (target.value as Field) : null) })
        }
      >
        <option value="">Not imported</option>
        {field === "by_layout" && <option value={field}>By its own rules</option>}
        {Object.entries(FIELD_GROUPS).map(([group, fields]) => (
          <optgroup key={group} label={group}>
            {Object.entries(fields).map(([value, label]) => (
              <option key={value} value={value}>
                {label}
              </option>
            ))}
          </optgroup>
        ))}
      </Select>
    );
  }
  const columns: Column<ColumnPlan>[] = [
    { header: "In the file", cell: source },
    { header: "Read as", width: "11.75rem", cell: choice },
  ];
  const used = plan.columns.filter(({ field }) => field).length;
  return (
    <Section title="Columns" description={`${formatCount(used)} of ${formatCount(plan.columns.length)} are imported.`}>
      <Paged rows={plan.columns} size={40}>
        {(page) => <Table label="Columns" columns={columns} rows={page} rowKey={({ header }) => header} />}
      </Paged>
    </Section>
  );
}
