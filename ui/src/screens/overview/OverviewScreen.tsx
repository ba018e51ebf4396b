import { useQuery } from "@tanstack/react-query";
import { lazy, Suspense } from "react";
import { api, type Overview } from "@/api";
import { Card } from "@/components/Card";
import { ErrorState } from "@/components/ErrorState";
import { PageHeader } from "@/components/PageHeader";
import { ScreenBody } from "@/components/ScreenBody";
import { Section } from "@/components/Section";
import { Skeleton } from "@/components/Skeleton";
import { AttentionList } from "./AttentionList";
import { FirstSteps } from "./FirstSteps";
import { StatusTiles } from "./StatusTiles";
import { useServerAttention, type AttentionRow } from "./useServerAttention";

// The chart library is a third of the bundle, and the figures need not wait for it.
const ExpiryChart = lazy(async () => ({ default: (await import("./ExpiryChart")).ExpiryChart }));
const TierChart = lazy(async () => ({ default: (await import("./TierChart")).TierChart }));

export function OverviewScreen() {
  const { data, error, refetch } = useQuery({ queryKey: ["overview"], queryFn: api.overview });
  const onServer = useServerAttention();
  return (
    <div className="flex h-full min-w-0 flex-col">
      <PageHeader title="Overview" />
      <ScreenBody className="gap-3">
        {error ? (
          <ErrorState error={error} onRetry={refetch} />
        ) : !data ? (
          <Skeleton lines={10} />
        ) : data.total === 0 ? (
          <>
            {/* A vendor's very first sale is the likeliest to match no tier. */}
            {onServer.length > 0 && (
              <Card>
                <AttentionList items={[]} onServer={onServer} />
              </Card>
            )}
            <FirstSteps tiers={data.by_tier.length} />
          </>
        ) : (
          <Figures overview={data} onServer={onServer} />
        )}
      </ScreenBody>
    </div>
  );
}

function Figures({ overview, onServer }: { overview: Overview; onServer: AttentionRow[] }) {
  const loading = <Skeleton lines={6} className="py-3" />;
  return (
    <>
      <StatusTiles total={overview.total} counts={overview.by_status} />
      <div className="grid grid-cols-[minmax(0,2fr)_minmax(0,3fr)] gap-3">
        <Card>
          <AttentionList items={overview.attention} onServer={onServer} />
        </Card>
        <Card>
          <Section
            title="Expiring in the next 90 days"
            actions={<span className="text-xs text-muted">By week</span>}
            className="h-full"
          >
            <Suspense fallback={loading}>
              <ExpiryChart weeks={overview.expiries} />
            </Suspense>
          </Section>
        </Card>
      </div>
      <Card>
        <Section title="Licenses by tier and status">
          <Suspense fallback={loading}>
            <TierChart tiers={overview.by_tier} />
          </Suspense>
        </Section>
      </Card>
    </>
  );
}
