import { Check, X } from "lucide-react";
import type { Attempt } from "@/api";
import { Paged } from "@/components/Paged";
import { Table, type Column } from "@/components/Table";
import { Truncate } from "@/components/Truncate";
import { When } from "@/components/When";
import { withUnicodeDomains } from "@/lib/sites";
import { outcomeOf, requestOf } from "./attemptWords";

function result(attempt: Attempt) {
  const { reason } = attempt;
  return (
    <div className="flex gap-2">
      {reason ? (
        <X aria-hidden className="mt-0.5 text-danger" />
      ) : (
        <Check aria-hidden className="mt-0.5 text-success" />
      )}
      <div className="min-w-0">
        <Truncate className={reason ? "font-medium text-danger" : "font-medium"}>{outcomeOf(attempt)}</Truncate>
        <Truncate className="text-xs text-muted">{requestOf(attempt)}</Truncate>
      </div>
    </div>
  );
}

function origin({ site, ip }: Attempt) {
  return (
    <>
      {site && <Truncate>{withUnicodeDomains(site)}</Truncate>}
      <Truncate className="text-xs text-muted">{ip}</Truncate>
    </>
  );
}

const COLUMNS: Column<Attempt>[] = [
  { header: "Result", cell: result },
  { header: "From", cell: origin },
  { header: "When", width: "7.5rem", cell: ({ at }) => <When time={at} /> },
];

export function Attempts({ attempts }: { attempts: Attempt[] }) {
  return (
    <Paged rows={attempts} size={20}>
      {(page) => (
        <Table
          label="Recent attempts"
          columns={COLUMNS}
          rows={page}
          // Two attempts can be alike in everything.
          rowKey={(attempt) => String(page.indexOf(attempt))}
          empty="No site has used this key lately."
        />
      )}
    </Paged>
  );
}
