import type { ReactNode } from "react";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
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
  const { entries, olderUnavailable } = history.data;
  if (entries.length === 0 && !olderUnavailable) return empty;
  return (
    <div className="flex flex-col gap-4">
      {entries.length > 0 && <EntryList label={label} entries={entries} compact={compact} />}
      {olderUnavailable && (
        <Callout
          tone="warning"
          action={
            <Button size="sm" busy={history.isRefetching} onClick={() => void history.refetch()}>
              Try again
            </Button>
          }
        >
          {olderUnavailable}
        </Callout>
      )}
      {history.hasNextPage && (
        <Button className="self-center" busy={history.isFetchingNextPage} onClick={() => void history.fetchNextPage()}>
          Show older changes
        </Button>
      )}
    </div>
  );
}
