import { useQuery } from "@tanstack/react-query";
import { Link } from "@tanstack/react-router";
import { FileUp } from "lucide-react";
import { queries } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { EmptyState } from "@/components/EmptyState";
import { Step } from "./Step";

const FACTS = [
  {
    title: "Keys keep working",
    text: "Each license keeps its key, expiry and sites. Importing a file again changes nothing.",
  },
  {
    title: "Any layout",
    text: "Keygen, Gumroad, Lemon Squeezy, Freemius, Easy Digital Downloads, other WordPress plugins, or your own sheet.",
  },
  { title: "You see it first", text: "Nothing changes until you confirm the preview, and one undo reverses it all." },
];

export function ChooseFile({ onChoose }: { onChoose: () => void }) {
  const tiers = useQuery(queries.catalog).data?.tiers;
  const choose = (
    <Button variant="primary" autoFocus onClick={onChoose}>
      Choose file…
    </Button>
  );
  return (
    <Step name="File">
      {tiers?.length === 0 && (
        <Callout tone="warning" title="The catalog has no tiers yet">
          Every license is on a tier, so{" "}
          <Link to="/catalog" className="link">
            add your catalog
          </Link>{" "}
          first.
        </Callout>
      )}
      <div className="flex max-h-120 flex-1 rounded-xl border border-dashed border-line-strong bg-canvas">
        <EmptyState icon={FileUp} tone="accent" title="Drop a file anywhere in this window" action={choose}>
          CSV, TSV, XLSX or JSON, up to 2 million rows and 1 GiB.
        </EmptyState>
      </div>
      <div className="grid grid-cols-3 gap-6 px-1">
        {FACTS.map(({ title, text }) => (
          <div key={title}>
            <h2 className="font-medium">{title}</h2>
            <p className="text-muted">{text}</p>
          </div>
        ))}
      </div>
    </Step>
  );
}
