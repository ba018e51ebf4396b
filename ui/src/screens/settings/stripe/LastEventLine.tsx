import type { StripeSetup } from "@/api";
import { Badge } from "@/components/Badge";
import { Callout } from "@/components/Callout";
import { formatDateTime, formatRelative } from "@/lib/dates";

export function LastEventLine({ has_secret, last_event }: StripeSetup) {
  if (!has_secret) {
    return (
      <Callout tone="neutral" title="Stripe is not set up">
        After the two steps below, each sale becomes a license. Keydesk needs no API key.
      </Callout>
    );
  }
  if (!last_event) {
    return <Callout title="No event has arrived yet">Buy something in Stripe’s test mode to see one here.</Callout>;
  }
  const { type, received_at, test } = last_event;
  return (
    <Callout tone="success" action={test && <Badge tone="warning">Test</Badge>}>
      Last event received: <code className="text-xs">{type}</code>,{" "}
      <time dateTime={received_at} title={formatDateTime(received_at)}>
        {formatRelative(received_at)}
      </time>
    </Callout>
  );
}
