import { useQuery } from "@tanstack/react-query";
import { serverQueries, type StripeSetup } from "@/api";
import { CodeBlock } from "@/components/CodeBlock";
import { Loaded } from "@/components/Loaded";
import { Section } from "@/components/Section";
import { SettingsSection } from "../SettingsSection";

export function EndpointSection({ path, events }: StripeSetup) {
  const publicUrl = useQuery(serverQueries.publicUrl);
  return (
    <SettingsSection title="Endpoint" description="In Stripe, under Webhooks, add an endpoint with these.">
      <Section level={3} title="Address to paste" className="gap-1">
        <Loaded query={publicUrl} lines={2}>
          {(url) => (
            <>
              <CodeBlock label="address">{url + path}</CodeBlock>
              {!url.startsWith("https:") && (
                <p className="text-xs text-warning">
                  Stripe needs a public https address. Start the server with yours in KEYDESK_PUBLIC_URL.
                </p>
              )}
            </>
          )}
        </Loaded>
      </Section>
      <Section level={3} title="Events to tick" className="gap-1">
        <ul
          className="grid grid-flow-col gap-x-3 font-mono text-xs/5 wrap-anywhere"
          style={{ gridTemplateRows: `repeat(${Math.ceil(events.length / 2)}, auto)` }}
        >
          {events.map((event) => (
            <li key={event} className="select-all">
              {event}
            </li>
          ))}
        </ul>
        <p className="text-xs text-muted">
          An endpoint on an API version before 2025-05-28 has no <code>invoice_payment.paid</code>, and needs none.
        </p>
      </Section>
    </SettingsSection>
  );
}
