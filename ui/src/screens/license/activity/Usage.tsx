import type { Metered, Per } from "@/api";
import { Badge } from "@/components/Badge";
import { ProgressBar } from "@/components/ProgressBar";
import { Section } from "@/components/Section";
import { Truncate } from "@/components/Truncate";
import { formatCount } from "@/lib/words";

const WINDOWS: Record<Per, string> = {
  minute: "this minute",
  hour: "this hour",
  day: "today",
  month: "this month",
  total: "in all",
};

export function Usage({ meters }: { meters: Record<string, Metered> }) {
  if (Object.keys(meters).length === 0) return null;
  return (
    <Section title="Usage" level={3}>
      <ul className="divide-y rounded-lg border">
        {Object.entries(meters).map(([name, meter]) => (
          <Meter key={name} name={name} {...meter} />
        ))}
      </ul>
    </Section>
  );
}

function Meter({ name, used, limit, per, warning }: Metered & { name: string }) {
  const tone = warning === null ? "accent" : warning === 100 ? "danger" : "warning";
  const unlimited = limit < 0;
  return (
    <li className="flex flex-col gap-1.5 px-3 py-2.5">
      <div className="flex items-center gap-2">
        <Truncate className="font-medium">{name}</Truncate>
        {warning !== null && <Badge tone={tone}>{warning === 100 ? "Used up" : `${warning}% reached`}</Badge>}
        <span className="ml-auto shrink-0 text-muted tabular-nums">
          {formatCount(used)} {!unlimited && `of ${formatCount(limit)}`} {WINDOWS[per]}
          {unlimited && ", no limit"}
        </span>
      </div>
      {!unlimited && <ProgressBar label={name} value={used} max={limit} tone={tone} />}
    </li>
  );
}
