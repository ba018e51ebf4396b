import type { ReactNode } from "react";
import { Button } from "@/components/Button";
import { ErrorState } from "@/components/ErrorState";
import { Skeleton } from "@/components/Skeleton";
import { EntryList } from "./EntryList";
import type { useHistory } from "./useHistory";

interface PagedEntriesProps {
  label: string;
  history: ReturnType<typeof useHistory>;
  compact?: boolean;
  empty: ReactNode;
}

export function PagedEntries({ label, history, compact, empty }: PagedEntriesProps) {
  if (history.error) return <ErrorState error={history.error} onRetry={history.refetch} />;
  if (!history.data) return <Skeleton lines={compact ? 3 : 10} />;
  if (history.data.length === 0) return empty;
  return (
    <div className="flex flex-col gap-4">
      <EntryList label={label} entries={history.data} compact={compact} />
      {history.hasNextPage && (
        <Button className="self-center" busy={history.isFetchingNextPage} onClick={() => void history.fetchNextPage()}>
          Show older changes
        </Button>
      )}
    </div>
  );
}
