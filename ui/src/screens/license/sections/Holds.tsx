import type { Entitlement, EntitlementKind } from "@/api";
import { DescriptionList } from "@/components/DescriptionList";
import { Section } from "@/components/Section";
import { cn } from "@/lib/cn";
import type { OpenLicense } from "../useLicenseActions";

const KINDS: [EntitlementKind, string][] = [
  ["product", "Products"],
  ["feature", "Features"],
  ["limit", "Limits"],
];
const ORIGINS = { tier: null, add_on: "add-on", both: "tier and add-on" };

export function Holds({ entitlements }: OpenLicense) {
  const items = KINDS.map(([kind, label]) => {
    const ofKind = entitlements.filter((each) => each.kind === kind);
    const chips = (
      <ul className="flex flex-wrap gap-1">
        {ofKind.map((each) => (
          <Chip key={each.code} {...each} />
        ))}
      </ul>
    );
    return ofKind.length > 0 && { label, value: chips };
  });
  return (
    <Section
      title="What it holds"
      level={3}
      actions={entitlements.length > 0 && <span className="text-xs text-muted">From the tier, unless marked</span>}
    >
      {entitlements.length > 0 ? (
        <DescriptionList items={items} className="grid-cols-[4rem_minmax(0,1fr)]" />
      ) : (
        <p className="text-muted">Its tier grants nothing.</p>
      )}
    </Section>
  );
}

function Chip({ name, value, origin }: Entitlement) {
  return (
    <li
      className={cn(
        "flex h-6 max-w-full items-center gap-1.5 rounded-md px-2 text-xs",
        origin === "tier" ? "bg-subtle" : "bg-accent-soft",
      )}
    >
      <span title={name} className="truncate font-medium">
        {name}
      </span>
      {value && <span className="shrink-0 text-muted">{value}</span>}
      {ORIGINS[origin] && <span className="shrink-0 text-accent-fg">{ORIGINS[origin]}</span>}
    </li>
  );
}
