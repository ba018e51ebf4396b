import { Check, X } from "lucide-react";
import type { Attempt } from "@/api";
import { Paged } from "@/components/Paged";
import { Table, type Column } from "@/components/Table";
import { Truncate } from "@/components/Truncate";
import { When } from "@/components/When";

const ACTIONS: Partial<Record<string, string>> = {
  validate: "Key check",
  activate: "Activation",
  deactivate: "Deactivation",
  usage: "Usage report",
  feed: "Update check",
  download: "Download",
};

const REASONS: Partial<Record<string, string>> = {
  invalid_dlid: "Unknown key",
  revoked: "License revoked",
  suspended: "License suspended",
  cancelled: "License cancelled",
  expired: "License expired",
  no_entitlement: "Not in the license",
  binding_required: "No site was named",
  domain_mismatch: "Domain not allowed",
  ip_not_allowed: "Address not allowed",
  not_activated: "Not activated",
  domain_limit: "No seat is free",
  machine_limit: "No seat is free",
  usage_limit: "Quota used up",
  updates_expired: "Updates have ended",
};

function result({ action, reason, product }: Attempt) {
  const words = reason ? (REASONS[reason] ?? `Refused: ${reason.replaceAll("_", " ")}`) : "Passed";
  return (
    <div className="flex gap-2">
      {reason ? (
        <X aria-hidden className="mt-0.5 text-danger" />
      ) : (
        <Check aria-hidden className="mt-0.5 text-success" />
      )}
      <div className="min-w-0">
        <Truncate className={reason ? "font-medium text-danger" : "font-medium"}>{words}</Truncate>
        <Truncate className="text-xs text-muted">
          {[ACTIONS[action] ?? action, product].filter(Boolean).join(" · ")}
        </Truncate>
      </div>
    </div>
  );
}

function origin({ site, ip }: Attempt) {
  return (
    <>
      {site && <Truncate>{site}</Truncate>}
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
