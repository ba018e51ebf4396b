import { ChevronDown, ChevronRight } from "lucide-react";
import { useState } from "react";
import type { HistoryEntry } from "@/api";
import { Button } from "@/components/Button";
import { Card } from "@/components/Card";
import { PagedEntries } from "./PagedEntries";
import { useHistory } from "./useHistory";

/** Opens the row of a bulk change to the entries that it stands for. */
export function BulkEntries({ entry }: { entry: HistoryEntry }) {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button
        size="sm"
        icon={open ? ChevronDown : ChevronRight}
        aria-expanded={open}
        className="mt-1 pl-1"
        onClick={() => setOpen(!open)}
      >
        Its changes
      </Button>
      {open && <Entries entry={entry} />}
    </>
  );
}

function Entries({ entry }: { entry: HistoryEntry }) {
  const history = useHistory({ batch: entry.batch, pageSize: 20 });
  const empty = <p className="text-muted">Its entries are no longer in the history.</p>;
  return (
    <Card className="mt-2 p-3">
      <PagedEntries of="bulk change" label="Entries of the bulk change" history={history} empty={empty} />
    </Card>
  );
}
