import { useNavigate } from "@tanstack/react-router";
import { Check } from "lucide-react";
import { Button } from "@/components/Button";
import { TINTS } from "@/components/tones";
import { cn } from "@/lib/cn";
import { plural } from "@/lib/words";
import { useDenied } from "@/shell/workspace";
import { ImportButton } from "../import/ImportButton";
import { useIssue } from "../issue/IssueProvider";

export function FirstSteps({ tiers }: { tiers: number }) {
  const navigate = useNavigate();
  const issue = useIssue();
  const denied = useDenied("edit_licenses");
  const hasCatalog = tiers > 0;
  const steps = [
    {
      title: "Add your catalog",
      text: hasCatalog ? `It has ${plural(tiers, "tier")}.` : "Name a product and a first tier.",
      done: hasCatalog,
      action: (
        <Button variant={hasCatalog ? "secondary" : "primary"} onClick={() => void navigate({ to: "/catalog" })}>
          Open the catalog
        </Button>
      ),
    },
    {
      title: "Issue a license",
      text: "It takes a tier and an email address.",
      done: false,
      action: (
        <Button
          variant={hasCatalog ? "primary" : "secondary"}
          disabled={!hasCatalog}
          denied={denied}
          onClick={() => issue?.()}
        >
          Issue the first license
        </Button>
      ),
    },
  ];

  return (
    <section aria-label="First steps" className="m-auto w-140 pb-12">
      <h2 className="text-xl font-semibold">Two steps to your first license</h2>
      <p className="mt-1 text-muted">After that, this screen shows what you have sold and what needs attention.</p>
      <ol className="mt-5 divide-y rounded-xl border">
        {steps.map(({ title, text, done, action }, index) => (
          <li key={title} className="flex items-center gap-3.5 p-4">
            <span
              className={cn(
                "flex size-7 shrink-0 items-center justify-center rounded-full font-semibold",
                TINTS[done ? "success" : "accent"],
              )}
            >
              {done ? <Check role="img" aria-label="Done" /> : index + 1}
            </span>
            <div className="flex-1">
              <h3 className="font-medium">{title}</h3>
              <p className="text-muted">{text}</p>
            </div>
            {action}
          </li>
        ))}
      </ol>
      <div className="mt-3 flex items-center justify-between gap-3.5 px-4 text-muted">
        Or bring the licenses that you have sold.
        <ImportButton />
      </div>
    </section>
  );
}
