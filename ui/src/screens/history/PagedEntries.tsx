import type { ReactNode } from "react";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { ErrorState } from "@/components/ErrorState";
import { Skeleton } from "@/components/Skeleton";
import { sentence } from "@/lib/sentence";
import { EntryList, type EntryListProps } from "./EntryList";
import type { useHistory } from "./useHistory";

interface PagedEntriesProps extends Omit<EntryListProps, "entries"> {
  history: ReturnType<typeof useHistory>;
  empty: ReactNode;
}

export function PagedEntries({ history, empty, ...list }: PagedEntriesProps) {
  if (history.error) return <ErrorState error={history.error} onRetry={history.refetch} />;
  if (!history.data) return <Skeleton lines={list.of ? 3 : 10} />;
  const { entries, olderUnavailable } = history.data;
  if (entries.length === 0 && !olderUnavailable) return empty;
  return (
    <div className="flex flex-col gap-4">
      {entries.length > 0 && <EntryList {...list} entries={entries} />}
      {olderUnavailable && (
        <Callout
          tone="warning"
          action={
            <Button size="sm" busy={history.isRefetching} onClick={() => void history.refetch()}>
              Try again
            </Button>
          }
        >
          {sentence(olderUnavailable)}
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
