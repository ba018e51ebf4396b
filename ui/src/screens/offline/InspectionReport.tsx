import { Link } from "@tanstack/react-router";
import type { Inspection } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { DescriptionList } from "@/components/DescriptionList";
import { Section } from "@/components/Section";
import { StatusBadge } from "@/components/StatusBadge";
import type { Tone } from "@/components/tones";
import { Truncate } from "@/components/Truncate";
import { formatDateTime } from "@/lib/dates";
import { useKnownObstacle } from "@/screens/signing-keys/keys";
import { StageBadge } from "@/screens/signing-keys/StageBadge";
import { Claims } from "./Claims";
import { explainStanding, StandingBadge } from "./StandingBadge";
import { useOfflineKeyActions } from "./OfflineKeyActions";

const STATES: Partial<Record<string, { title: string; tone: Tone }>> = {
  valid: { title: "Valid", tone: "success" },
  grace: { title: "Expired, but in its grace days", tone: "warning" },
  expired: { title: "Expired", tone: "danger" },
  invalid: { title: "Invalid", tone: "danger" },
  revoked: { title: "Revoked", tone: "danger" },
  clock_error: { title: "Dated in the future", tone: "warning" },
};

const BOX = "rounded-lg border px-3 pt-2 pb-3";

export function InspectionReport({ inspection }: { inspection: Inspection }) {
  const { state, message, claims, signer, record } = inspection;
  const { sign, dialog } = useOfflineKeyActions();
  const obstacle = useKnownObstacle();
  const { title, tone } = STATES[state] ?? { title: state, tone: "neutral" };
  const unrecorded = signer !== null && !record;
  const compromised = signer?.stage === "compromised";
  return (
    <section aria-label="Inspection" className="flex flex-col gap-2">
      {compromised && (
        <Callout tone="danger" title="Signed by a compromised key">
          {record
            ? "It is on record here, so it is genuine. A release that has dropped that key refuses it."
            : "There is no record of it here. Treat it as forged."}
        </Callout>
      )}
      {unrecorded && !compromised && (
        <Callout tone="danger" title="A good signature, but no record">
          It was signed outside this workspace, or on a desk that has not synced. Otherwise your signing key has leaked.
        </Callout>
      )}
      {/* Green would reassure about a key that may be forged. */}
      <Callout tone={tone === "success" && (unrecorded || compromised) ? "neutral" : tone} title={title}>
        {state === "valid" ? "Its signature is good, and it is in date." : message}
      </Callout>
      {record?.freshness.type === "stale" && (
        <Callout
          tone="warning"
          title="Stale"
          action={!obstacle && <Button onClick={() => sign(record)}>Sign again…</Button>}
        >
          {explainStanding(record.freshness)}
        </Callout>
      )}
      <div className="mt-1 grid grid-cols-2 gap-3">
        <Section title={signer ? "What it grants" : "What it claims, unverified"} className={BOX}>
          <Claims claims={claims} />
        </Section>
        <Section title="Where it comes from" className={BOX}>
          <Origin {...inspection} />
        </Section>
      </div>
      {dialog}
    </section>
  );
}

function Origin({ claims, signer, record, license }: Inspection) {
  const row = "flex flex-wrap items-center gap-x-2 gap-y-1";
  return (
    <DescriptionList
      className="grid-cols-[5.5rem_minmax(0,1fr)] gap-x-3"
      items={[
        {
          label: "Signing key",
          value: signer ? (
            <span className={row}>
              <code className="text-xs">{signer.kid}</code> <StageBadge stage={signer.stage} />
            </span>
          ) : (
            "None of this workspace’s"
          ),
        },
        { label: "Signed", value: claims.issued_at && formatDateTime(claims.issued_at) },
        record !== null && { label: "By", value: record.issued_by },
        {
          label: "Standing",
          value: record ? (
            <>
              <StandingBadge freshness={record.freshness} />
              {record.freshness.type !== "stale" && (
                <span className="block text-xs text-muted">{explainStanding(record.freshness)}</span>
              )}
            </>
          ) : (
            "Not on record"
          ),
        },
        license !== null && {
          label: "License",
          value: (
            <span className={row}>
              <Link to="/licenses/$id" params={{ id: license.id }} className="link max-w-full">
                <Truncate>{`${license.customer}, ${license.tier_name}`}</Truncate>
              </Link>
              <StatusBadge status={license.status} />
            </span>
          ),
        },
      ]}
    />
  );
}
