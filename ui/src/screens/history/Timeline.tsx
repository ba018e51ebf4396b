import type { CustomerId, LicenseId } from "@/api";
import { PagedEntries } from "./PagedEntries";
import { useHistory } from "./useHistory";

const narrowed = { fold_bulk: true };

/** Who changed what on one license, newest first. */
export function Timeline({ license }: { license: LicenseId }) {
  const history = useHistory({ license, narrowed, pageSize: 15 });
  const empty = <p className="text-muted">No changes are recorded for this license.</p>;
  return <PagedEntries of="license" label="Changes to this license" history={history} empty={empty} />;
}

/** The same for a customer, and all of their licenses. */
export function CustomerTimeline({ customer }: { customer: CustomerId }) {
  const history = useHistory({ customer, pageSize: 15 });
  const empty = <p className="text-muted">No changes are recorded for this customer.</p>;
  return <PagedEntries of="customer" label="Changes to this customer" history={history} empty={empty} />;
}
