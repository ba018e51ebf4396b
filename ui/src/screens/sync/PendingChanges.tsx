import { Link } from "@tanstack/react-router";
import { ErrorState } from "@/components/ErrorState";
import { Section } from "@/components/Section";
import { Skeleton } from "@/components/Skeleton";
import { formatCount } from "@/lib/words";
import { EntryList } from "../history/EntryList";
import { useHistory } from "../history/useHistory";

const SHOWN = 20;

export function PendingChanges({ total }: { total: number }) {
  // The history lists what is pending before all else.
  const { data, error, refetch } = useHistory({ pageSize: SHOWN });
  return (
    <Section title="Waiting to sync" description="These are in effect on this desk. The server has not confirmed them.">
      {total === 0 ? (
        <p className="rounded-lg border border-dashed p-3 text-center text-muted">No changes are waiting.</p>
      ) : (
        <div className="rounded-lg border p-4">
          {error && <ErrorState error={error} onRetry={refetch} />}
          {!error && !data && <Skeleton lines={2} />}
          {data && <EntryList label="Pending changes" entries={data.entries.filter((entry) => entry.pending)} />}
        </div>
      )}
      {total > SHOWN && (
        <Link to="/history" className="link self-start">
          See all {formatCount(total)} in the history
        </Link>
      )}
    </Section>
  );
}
