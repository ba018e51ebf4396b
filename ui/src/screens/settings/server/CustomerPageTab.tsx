import { useMutation, useQuery } from "@tanstack/react-query";
import { api, queries, serverQueries } from "@/api";
import { Callout } from "@/components/Callout";
import { CodeBlock } from "@/components/CodeBlock";
import { FromServer } from "@/components/FromServer";
import { Loaded } from "@/components/Loaded";
import { Section } from "@/components/Section";
import { Switch } from "@/components/Switch";
import { toast } from "@/lib/toast";
import { announce } from "@/shell/announce";
import { SettingsSection } from "../SettingsSection";

function Address() {
  const page = useQuery({ ...serverQueries.customerPage, gcTime: 0 });
  return (
    <FromServer what="The page and its address" query={page} lines={2}>
      {({ address, isPublic, mails }) => (
        <>
          <Section level={3} title="Address" className="gap-1">
            <CodeBlock label="address">{address}</CodeBlock>
            <p className="text-xs text-muted">Link to it from your site and your product.</p>
          </Section>
          {!isPublic && (
            <Callout tone="warning" title="The server has no public address">
              Mails cannot link to the page without one, so customers can sign in only with their key. Start the server
              with its address in KEYDESK_PUBLIC_URL.
            </Callout>
          )}
          {isPublic && !mails && (
            <Callout tone="neutral">Mail is off, so customers can sign in only with their key.</Callout>
          )}
        </>
      )}
    </FromServer>
  );
}

export function CustomerPageTab() {
  const settings = useQuery(queries.settings);
  const turn = useMutation({
    mutationFn: (on: boolean) => api.editSettings({ customer_page: on }),
    onSuccess: (done, on) => announce(done, `The customer’s page is ${on ? "on" : "off"}`),
    onError: (error) => toast.error(error),
  });
  return (
    <SettingsSection
      title="Customer’s page"
      description="Customers find their key, free a seat, download releases and ask for an offline key by themselves."
    >
      <Loaded query={settings} lines={2}>
        {({ customer_page }) => (
          <>
            <Switch label="Offer the page to customers" on={customer_page} onChange={turn.mutate} />
            {customer_page ? (
              <Address />
            ) : (
              <p className="text-muted">
                While it is on, your server shows it at /license, in your name. A customer signs in with their key, or
                with a short-lived link by mail.
              </p>
            )}
          </>
        )}
      </Loaded>
    </SettingsSection>
  );
}
