import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { api } from "@/api";
import { Button } from "@/components/Button";
import { ErrorState } from "@/components/ErrorState";
import { Section } from "@/components/Section";
import { Skeleton } from "@/components/Skeleton";
import { formatCount } from "@/lib/words";
import { LostChanges } from "./LostChanges";
import { ReviewCard } from "./ReviewCard";

const PAGE = 25;

export function ReviewList({ total }: { total: number }) {
  const [limit, setLimit] = useState(PAGE);
  const review = useQuery({
    // A discard changes no record, so the total is what says that the list has changed.
    queryKey: ["review", limit, total],
    queryFn: () => api.reviewList(limit),
    placeholderData: keepPreviousData,
  });
  const items = review.data;
  return (
    <Section
      title="To review"
      description="Changes that the server refused or lost. They are not in effect until you say so."
    >
      {review.error && <ErrorState error={review.error} onRetry={review.refetch} />}
      {review.isPending && <Skeleton lines={2} />}
      {items?.length === 0 && (
        <p className="rounded-lg border border-dashed p-3 text-center text-muted">Nothing to review.</p>
      )}
      {items?.some((item) => item.lost) && <LostChanges />}
      {items?.map((item) => (
        <ReviewCard key={item.id} item={item} />
      ))}
      {total > limit && (
        <Button className="self-center" busy={review.isFetching} onClick={() => setLimit(limit + PAGE)}>
          Show more ({formatCount(total - limit)} left)
        </Button>
      )}
    </Section>
  );
}
