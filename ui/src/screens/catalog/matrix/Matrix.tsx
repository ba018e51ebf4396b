import { Grid3x3 } from "lucide-react";
import { useState } from "react";
import type { FullCatalog } from "@/api";
import { EmptyState } from "@/components/EmptyState";
import { Truncate } from "@/components/Truncate";
import { ItemName, LicenseCount } from "../RowParts";
import type { Open } from "../task";
import { MatrixCell } from "./MatrixCell";
import { moveFocus } from "./moveFocus";
import { matrixGroups } from "./rows";

const ROW_HEADER = "sticky left-0 w-40 bg-inherit px-3 text-left font-normal";
const cellId = (...parts: string[]) => parts.join(" ");

export function Matrix({ catalog, open }: { catalog: FullCatalog; open: Open }) {
  const { tiers, licenses } = catalog;
  const groups = matrixGroups(catalog);
  const [visited, setVisited] = useState<string | null>(null);
  if (tiers.length === 0)
    return (
      <EmptyState icon={Grid3x3} title="Nothing to compare yet">
        Add a tier. This table then shows which tier includes what.
      </EmptyState>
    );

  const ids = groups.flatMap(({ title, rows }) =>
    rows.flatMap(({ id, cell }) =>
      tiers.filter((tier) => typeof cell(tier) !== "string").map(({ key }) => cellId(title, id, key)),
    ),
  );
  const tabStop = ids.find((id) => id === visited) ?? ids[0];

  return (
    <div data-scrolls-sideways className="max-h-full scroll-pt-14 scroll-pl-40 overflow-auto rounded-lg border">
      <table
        aria-label="What each tier includes"
        className="w-full border-separate border-spacing-0"
        onKeyDown={moveFocus}
      >
        <thead className="sticky top-0 z-10 text-xs">
          <tr className="bg-surface *:border-b">
            <th scope="col" className={`${ROW_HEADER} py-2 text-muted`}>
              <span className="block">Tier</span>
              <span className="mt-0.5 block">Licenses</span>
            </th>
            {tiers.map((tier) => (
              <th key={tier.key} scope="col" className="min-w-10 px-1 py-2 font-medium">
                <div className="mx-auto max-w-24">
                  <ItemName item={tier} open={open} />
                </div>
                <div className="mt-0.5 font-normal">
                  <LicenseCount name={tier.name} count={licenses[tier.key] ?? 0} filter={{ tier: tier.key }} />
                </div>
                {tier.archived && <div className="font-normal text-muted">Archived</div>}
              </th>
            ))}
          </tr>
        </thead>
        {groups.map(({ title, rows }) => (
          <tbody key={title}>
            <tr className="bg-canvas">
              <th scope="rowgroup" colSpan={tiers.length + 1} className="h-7 text-left text-xs font-medium text-muted">
                <span className="sticky left-0 px-3">{title}</span>
              </th>
            </tr>
            {rows.map((row) => (
              <tr key={row.id} className="bg-surface *:h-8 *:border-t hover:bg-subtle">
                <th scope="row" className={ROW_HEADER}>
                  <Truncate className="w-36">{row.name}</Truncate>
                </th>
                {tiers.map((tier) => {
                  const id = cellId(title, row.id, tier.key);
                  return (
                    <MatrixCell
                      key={tier.key}
                      label={`${row.name} in ${tier.name}`}
                      value={row.cell(tier)}
                      tabStop={id === tabStop}
                      onFocus={() => setVisited(id)}
                      open={open}
                    />
                  );
                })}
              </tr>
            ))}
          </tbody>
        ))}
      </table>
    </div>
  );
}
