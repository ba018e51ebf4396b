import type { LicenseId } from "@/api";
import { PagedEntries } from "./PagedEntries";
import { useHistory } from "./useHistory";

/** Who changed what on one license, newest first. */
export function Timeline({ license }: { license: LicenseId }) {
  const history = useHistory({ license, pageSize: 15 });
  const empty = <p className="text-muted">No changes are recorded for this license.</p>;
  return <PagedEntries compact label="Changes to this license" history={history} empty={empty} />;
}
