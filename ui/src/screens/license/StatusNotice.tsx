import type { Status } from "@/api";
import { Callout } from "@/components/Callout";
import { STATUSES } from "@/components/StatusBadge";
import { ActionButton } from "./ActionButton";
import type { OpenLicense } from "./useLicenseActions";

const NOTICES: Record<Status, string | null> = {
  active: null,
  grace: "Past its expiry. The key still works during its grace days.",
  expired: "The key does not work: the license has expired.",
  // `Suspensions` speaks for it.
  suspended: null,
  cancelled: "The key does not work until it is reinstated.",
  revoked: "The key will never work again. The customer needs a new license.",
};

export function StatusNotice({ license: { status }, needs_update, actions }: OpenLicense) {
  // Under a rule that this release lacks, what it would say about the key may be wrong.
  if (needs_update)
    return (
      <Callout tone="warning" title="This license needs a newer Keydesk">
        {needs_update}
      </Callout>
    );
  if (!NOTICES[status]) return null;
  const action = actions.reinstate && <ActionButton size="sm" action={actions.reinstate} />;
  return (
    <Callout tone={status === "revoked" ? "neutral" : STATUSES[status].tone} action={action}>
      {NOTICES[status]}
    </Callout>
  );
}
