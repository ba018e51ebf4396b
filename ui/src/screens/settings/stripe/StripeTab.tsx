import { useQuery } from "@tanstack/react-query";
import { serverQueries } from "@/api";
import { FromServer } from "@/components/FromServer";
import { EndpointSection } from "./EndpointSection";
import { LastEventLine } from "./LastEventLine";
import { SecretSection } from "./SecretSection";
import { UnmatchedSales } from "./UnmatchedSales";

// Someone who sets Stripe up watches this tab for the first event.
const FOLLOW_EVERY = 3000;

export function StripeTab() {
  const stripe = useQuery({
    ...serverQueries.stripe,
    refetchInterval: ({ state }) => !state.error && FOLLOW_EVERY,
  });
  return (
    <FromServer what="Stripe’s settings" query={stripe} lines={8}>
      {(setup) => (
        <>
          <LastEventLine {...setup} />
          {(setup.last_event !== null || setup.unmatched.length > 0) && <UnmatchedSales sales={setup.unmatched} />}
          <div className="divide-y">
            <EndpointSection {...setup} />
            <SecretSection {...setup} />
          </div>
        </>
      )}
    </FromServer>
  );
}
