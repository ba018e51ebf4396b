import { Play } from "lucide-react";
import type { SuspendedFor, SuspensionView } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { STATUSES } from "@/components/StatusBadge";
import { formatDate } from "@/lib/dates";
import { ActionButton } from "./ActionButton";
import { lift } from "./changes/lifecycle";
import type { OpenLicense } from "./useLicenseActions";

const CAUSES: Record<SuspendedFor, string> = {
  staff: "Suspended by staff",
  payment_failed: "A payment failed",
  dispute: "A payment is disputed",
};

export function Suspensions({ license: { status, suspensions }, needs_update, actions, start, denied }: OpenLicense) {
  if (suspensions.length === 0 || status === "revoked" || needs_update) return null;

  function button({ order }: SuspensionView) {
    if (order === null) return <ActionButton size="sm" action={actions.resume} />;
    const label = `Lift the suspension over order ${order}`;
    return (
      start && (
        <Button size="sm" icon={Play} aria-label={label} denied={denied} onClick={() => start(lift(order))}>
          Lift
        </Button>
      )
    );
  }

  return (
    <Callout tone={STATUSES.suspended.tone}>
      The key does not work until {suspensions.length > 1 ? "each of these is lifted" : "the license is resumed"}.
      <ul aria-label="Suspensions" className="mt-1 flex flex-col gap-1.5">
        {suspensions.map((suspension) => (
          <li key={suspension.order ?? ""} className="flex items-center justify-between gap-3">
            <div className="min-w-0">
              <span className="font-medium">{CAUSES[suspension.cause]}</span> · {formatDate(suspension.since)}
              {suspension.reason && (
                <p dir="auto" title={suspension.reason} className="line-clamp-2 w-fit text-xs">
                  {suspension.reason}
                </p>
              )}
            </div>
            {button(suspension)}
          </li>
        ))}
      </ul>
    </Callout>
  );
}
