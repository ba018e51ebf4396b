import { Link } from "@tanstack/react-router";
import type { LicenseRow } from "@/api";
import { PendingMark } from "@/components/PendingMark";
import { StatusBadge } from "@/components/StatusBadge";
import { Truncate } from "@/components/Truncate";

export function LicenseLine({ license }: { license: LicenseRow }) {
  return (
    <div className="flex min-w-0 items-center gap-2">
      <Link to="/licenses/$id" params={{ id: license.id }} className="link min-w-0 font-medium">
        <Truncate>{license.customer}</Truncate>
      </Link>
      <Truncate className="max-w-28 shrink-0 text-muted">{license.tier_name}</Truncate>
      <StatusBadge status={license.status} />
      {license.pending && <PendingMark />}
      <code className="ml-auto max-w-36 shrink-0 text-xs text-muted">
        <Truncate>{license.masked_key}</Truncate>
      </code>
    </div>
  );
}
