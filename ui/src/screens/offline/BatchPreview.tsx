import { useQuery } from "@tanstack/react-query";
import { api, queries, type LicenseId, type OfflineDraft, type SignJob } from "@/api";
import { Callout } from "@/components/Callout";
import { Paged } from "@/components/Paged";
import { Table, type Column } from "@/components/Table";
import { Truncate } from "@/components/Truncate";
import { toAppError } from "@/lib/errors";
import { plural } from "@/lib/words";
import { describeDeployments, describeExpiry, holderName } from "./offlineKeys";

interface Planned {
  job: SignJob;
  draft?: OfflineDraft;
  refusal?: string;
}

export async function draftBatch(licenses: LicenseId[]): Promise<Planned[]> {
  const planned: Planned[] = [];
  for (const job of await api.signingJobs(licenses)) {
    try {
      planned.push({ job, draft: await api.draftOfflineKey(job) });
    } catch (thrown) {
      planned.push({ job, refusal: toAppError(thrown).message });
    }
  }
  return planned;
}

function Holder({ job, draft, refusal }: Planned) {
  const license = useQuery(queries.license(job.license)).data?.license;
  return (
    <div className="py-1">
      <Truncate>{license ? holderName(license) : "…"}</Truncate>
      {refusal && <p className="text-xs text-danger">Skipped. {refusal}</p>}
      {draft && <p className="text-xs text-warning">{draft.notices.join(" ")}</p>}
    </div>
  );
}

const COLUMNS: Column<Planned>[] = [
  { header: "Customer", cell: (row) => <Holder {...row} /> },
  { header: "Tier", width: "8rem", cell: ({ draft }) => draft && <Truncate>{draft.claims.tier}</Truncate> },
  {
    header: "Works on",
    width: "10rem",
    cell: ({ draft }) => draft && <Truncate>{describeDeployments(draft.claims.deployments)}</Truncate>,
  },
  { header: "Expires", width: "7rem", cell: ({ draft }) => draft && describeExpiry(draft.claims.expires_at) },
];

export function BatchPreview({ rows }: { rows: Planned[] }) {
  const refused = rows.filter((row) => row.refusal);
  const unbound = rows.filter((row) => row.draft?.claims.deployments.length === 0).length;
  return (
    <>
      {refused.length > 0 && <Callout tone="warning">{plural(refused.length, "key")} cannot be signed.</Callout>}
      {unbound > 0 && (
        <Callout tone="neutral">
          {plural(unbound, "key")} will work on any installation. To name a deployment, sign from the license’s page.
        </Callout>
      )}
      <Paged rows={[...refused, ...rows.filter((row) => row.draft)]} size={8}>
        {(page) => (
          <Table
            label="Keys to sign"
            columns={COLUMNS}
            rows={page}
            rowKey={({ job }) => JSON.stringify(job)}
            empty="There is nothing to sign."
          />
        )}
      </Paged>
    </>
  );
}
