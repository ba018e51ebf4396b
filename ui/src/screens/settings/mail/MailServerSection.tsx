import { useState } from "react";
import { api, serverQueries, useStoreAnswer, type MailSetup } from "@/api";
import { AskDialog } from "@/components/AskDialog";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { Card } from "@/components/Card";
import { DescriptionList } from "@/components/DescriptionList";
import { Section } from "@/components/Section";
import { toast } from "@/lib/toast";
import { MailServerDialog, SECURITIES } from "./MailServerDialog";
import { TestMailDialog } from "./TestMailDialog";

export function MailServerSection({ server, has_password, from_environment }: MailSetup) {
  const store = useStoreAnswer(serverQueries.mail);
  const [dialog, setDialog] = useState<"edit" | "test" | "off" | null>(null);
  const onClose = () => setDialog(null);

  const actions = (
    <>
      {server && !from_environment && (
        <Button variant="ghost" onClick={() => setDialog("off")}>
          Turn off…
        </Button>
      )}
      {!from_environment && (
        <Button variant={server ? "secondary" : "primary"} onClick={() => setDialog("edit")}>
          {server ? "Change…" : "Set up mail…"}
        </Button>
      )}
      {server && <Button onClick={() => setDialog("test")}>Send a test…</Button>}
    </>
  );
  const description = from_environment
    ? "KEYDESK_SMTP_URL in the server’s environment wins, so change it there."
    : "The SMTP server that your customers’ mail goes through.";

  return (
    <Section title="Mail server" description={description} actions={actions} className="gap-3">
      {server ? (
        <Card className="px-3 py-2.5">
          <DescriptionList
            items={[
              { label: "Sender", value: server.from },
              { label: "Host", value: `${server.host}, port ${server.port}` },
              { label: "Security", value: SECURITIES[server.security].label },
              { label: "User", value: server.user && `${server.user}${has_password ? ", with a password" : ""}` },
            ]}
          />
        </Card>
      ) : (
        <Callout tone="neutral" title="Mail is off">
          Buyers are not sent their key, and nobody is reminded to renew.
        </Callout>
      )}
      {dialog === "edit" && <MailServerDialog server={server} hasPassword={has_password} onClose={onClose} />}
      {dialog === "test" && <TestMailDialog onClose={onClose} />}
      {dialog === "off" && (
        <AskDialog
          title="Turn mail off?"
          confirmLabel="Turn mail off"
          onConfirm={() => store(api.editMail(null)).then(() => toast.success("Mail is off"))}
          onClose={onClose}
        >
          No key or notice is sent any more, and the server forgets these settings and the password.
        </AskDialog>
      )}
    </Section>
  );
}
