import { CircleCheck, CircleDashed, CircleX } from "lucide-react";
import type { ReactNode } from "react";
import type { Step, StepName } from "@/api";
import { cn } from "@/lib/cn";
import { sentence } from "@/lib/sentence";

const NAMES: Record<StepName, string> = {
  key: "Key",
  state: "State",
  expiry: "Expiry",
  entitlement: "Entitlement",
  binding: "Site named",
  allowed_domains: "Domain",
  allowed_ips: "IP address",
  seat: "Seat",
  quota: "Quota",
  updates: "Updates",
};

const OUTCOMES = {
  pass: { word: "passed", Icon: CircleCheck, color: "text-success" },
  fail: { word: "failed", Icon: CircleX, color: "text-danger" },
  skipped: { word: "skipped", Icon: CircleDashed, color: "text-muted" },
};

export function StepRow({ step, children }: { step: Step; children: ReactNode }) {
  const { word, Icon, color } = OUTCOMES[step.outcome];
  const name = NAMES[step.step];
  return (
    <li
      aria-label={`${name} ${word}`}
      className={cn(
        "flex gap-2 px-3 py-1.5",
        step.outcome === "skipped" && "text-muted",
        step.outcome === "fail" && "bg-danger-soft/40 py-2",
      )}
    >
      <Icon aria-hidden className={cn("mt-0.5", color)} />
      <span className="w-19 shrink-0 font-medium">{name}</span>
      <div className="min-w-0 flex-1 wrap-anywhere">
        <p>{sentence(step.detail)}</p>
        {children}
      </div>
    </li>
  );
}
