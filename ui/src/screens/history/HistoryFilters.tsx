import { User } from "lucide-react";
import type { ChangeEvent } from "react";
import type { ChangeKind } from "@/api";
import { Button } from "@/components/Button";
import { DateInput } from "@/components/DateInput";
import { Input } from "@/components/Input";
import { Select } from "@/components/Select";
import { NO_FILTERS, type Filters } from "./useNarrowing";

const KINDS: Record<ChangeKind, string> = {
  issued: "Issued or imported",
  orders: "Orders",
  time: "Renewed or extended",
  tier: "Tier changes",
  status: "Status changes",
  terms: "Keys, add-ons and terms",
  sites: "Sites and machines",
  customers: "Customers",
  offline: "Offline and signing keys",
  setup: "Catalog and settings",
  undone: "Undone",
};

interface HistoryFiltersProps {
  filters: Filters;
  unread: Record<"from" | "to", boolean>;
  onChange: (filters: Filters) => void;
}

export function HistoryFilters({ filters, unread, onChange }: HistoryFiltersProps) {
  const field = (name: keyof Filters, label: string) => ({
    "aria-label": label,
    value: filters[name],
    onChange: ({ target }: ChangeEvent<{ value: string }>) => onChange({ ...filters, [name]: target.value }),
  });
  const date = (name: "from" | "to", label: string) => (
    <DateInput
      {...field(name, label)}
      placeholder={label}
      aria-invalid={unread[name]}
      hint={unread[name] ? "Write it like 20 Jan 2027." : undefined}
      className="w-36"
    />
  );
  return (
    <div role="group" aria-label="Filters" className="flex shrink-0 items-start gap-2 border-b px-5 py-2.5">
      <Input {...field("actor", "Made by")} icon={User} placeholder="Made by" className="w-44" />
      <Select {...field("kind", "Kind of change")} className="w-50">
        <option value="">Any kind of change</option>
        {Object.entries(KINDS).map(([kind, label]) => (
          <option key={kind} value={kind}>
            {label}
          </option>
        ))}
      </Select>
      {date("from", "First day")}
      {date("to", "Last day")}
      {Object.values(filters).some(Boolean) && (
        <Button variant="ghost" aria-label="Clear filters" onClick={() => onChange(NO_FILTERS)}>
          Clear
        </Button>
      )}
    </div>
  );
}
