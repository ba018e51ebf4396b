import { ArrowRightLeft, Minus, Plus } from "lucide-react";
import type { CatalogImpact, Effect, TierImpact } from "@/api";
import { Callout } from "@/components/Callout";
import { Card } from "@/components/Card";
import { Truncate } from "@/components/Truncate";
import { cn } from "@/lib/cn";
import { plural } from "@/lib/words";
import { Differences } from "../history/Differences";

export function Impact({ impact: { changes, tiers } }: { impact: CatalogImpact }) {
  if (changes.length === 0) return <Callout tone="neutral">Nothing would change: the catalog is already so.</Callout>;
  const touched = tiers.reduce((sum, tier) => sum + tier.licenses, 0);
  const takesAway = tiers.some((tier) => tier.effects.some((effect) => effect.kind === "loss"));
  return (
    <>
      <Callout
        tone={takesAway ? "warning" : "info"}
        title={touched > 0 ? `This touches ${plural(touched, "license")} at once` : "This touches no license"}
      >
        {takesAway && <p>Some customers lose what they have now.</p>}
        {changes.length === 1 && <p>The history will say: {changes[0]}.</p>}
      </Callout>
      {tiers.map((tier) => (
        <TierCard key={tier.tier} tier={tier} />
      ))}
      {changes.length > 1 && (
        <div>
          <p className="mb-1 font-medium">{plural(changes.length, "change")} to the catalog</p>
          <ul className="columns-2 gap-x-4 text-muted">
            {changes.map((change, index) => (
              <li key={index}>
                <Truncate>{change}</Truncate>
              </li>
            ))}
          </ul>
        </div>
      )}
    </>
  );
}

function TierCard({ tier }: { tier: TierImpact }) {
  return (
    <Card className="flex flex-col gap-1.5 p-3">
      <div className="flex justify-between gap-3">
        <Truncate className="font-medium">{tier.name}</Truncate>
        <span className="shrink-0 text-muted">{plural(tier.licenses, "license")}</span>
      </div>
      {tier.effects.map((effect) => (
        <EffectLine key={effect.what} effect={effect} />
      ))}
      <Differences differences={tier.differences} />
    </Card>
  );
}

const EFFECTS = {
  gain: { Icon: Plus, color: "text-success" },
  loss: { Icon: Minus, color: "text-danger" },
  change: { Icon: ArrowRightLeft, color: "" },
};

function EffectLine({ effect: { what, kind, licenses } }: { effect: Effect }) {
  const { Icon, color } = EFFECTS[kind];
  return (
    <p className={cn("flex gap-1.5 wrap-anywhere", color)}>
      <Icon aria-hidden className="mt-0.5" />
      {/* "will" suits one license and many alike. */}
      {plural(licenses, "license")} will {what}
    </p>
  );
}
