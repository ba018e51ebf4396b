import { useMutation } from "@tanstack/react-query";
import { FileDown, History, Search, SearchX, ShieldCheck } from "lucide-react";
import { useState } from "react";
import { api } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { EmptyState } from "@/components/EmptyState";
import { Input } from "@/components/Input";
import { PageHeader } from "@/components/PageHeader";
import { ScreenBody } from "@/components/ScreenBody";
import { toast } from "@/lib/toast";
import { useDebounced } from "@/lib/useDebounced";
import { ExportHistoryDialog } from "@/screens/export/ExportDialog";
import { OfferActions } from "@/shell/actions";
import { BulkEntries } from "./BulkEntries";
import { HistoryFilters } from "./HistoryFilters";
import { PagedEntries } from "./PagedEntries";
import { useHistory } from "./useHistory";
import { NO_FILTERS, useNarrowing } from "./useNarrowing";

export function HistoryScreen() {
  const [typed, setTyped] = useState("");
  const search = useDebounced(typed.trim(), 150);
  const [filters, setFilters] = useState(NO_FILTERS);
  const { narrowed, unread } = useNarrowing(filters);
  const history = useHistory({ search, narrowed: { ...narrowed, fold_bulk: true }, pageSize: 50 });
  function clear() {
    setTyped("");
    setFilters(NO_FILTERS);
  }
  const [exporting, setExporting] = useState(false);
  const startExport = () => setExporting(true);
  const verify = useMutation({ mutationFn: api.verifyHistory, onError: (error) => toast.error(error) });

  const empty =
    search || Object.values(narrowed).some(Boolean) ? (
      <EmptyState
        icon={SearchX}
        title="No change matches"
        action={<Button onClick={clear}>Clear search and filters</Button>}
      >
        Search for words in a change or its reason, a colleague, a customer, or a whole key.
      </EmptyState>
    ) : (
      <EmptyState icon={History} title="Nothing has changed yet">
        Every change appears here, with who made it and a way to undo it.
      </EmptyState>
    );

  return (
    <div className="flex h-full min-w-0 flex-col">
      <PageHeader
        title="History"
        actions={
          <>
            <Input
              type="search"
              icon={Search}
              autoFocus
              aria-label="Search history"
              placeholder="Change, reason, person or whole key"
              className="w-80 [&_input::-webkit-search-cancel-button]:hidden"
              value={typed}
              onChange={(event) => setTyped(event.target.value)}
            />
            <Button icon={FileDown} onClick={startExport}>
              Export
            </Button>
            <Button icon={ShieldCheck} busy={verify.isPending} onClick={() => verify.mutate()}>
              Verify history
            </Button>
          </>
        }
      />
      <HistoryFilters filters={filters} unread={unread} onChange={setFilters} />
      <div aria-live="polite">
        {verify.data && (
          <Callout
            tone={verify.data.valid ? "success" : "danger"}
            className="rounded-none px-5"
            action={
              <Button size="sm" onClick={verify.reset}>
                Hide
              </Button>
            }
          >
            {verify.data.message}
          </Callout>
        )}
      </div>
      <ScreenBody key={JSON.stringify([search, narrowed])} className="max-w-4xl">
        <PagedEntries
          label="Changes"
          history={history}
          empty={empty}
          unfold={(entry) => <BulkEntries entry={entry} />}
        />
      </ScreenBody>
      <OfferActions
        contextual
        heading="History"
        actions={[{ label: "Export history", icon: FileDown, keywords: "audit log", onSelect: startExport }]}
      />
      {exporting && <ExportHistoryDialog search={search} onClose={() => setExporting(false)} />}
    </div>
  );
}
