import { Callout } from "@/components/Callout";
import { CodeBlock } from "@/components/CodeBlock";

const SWITCH_ON = `KEYDESK_SMTP_URL=smtps://user:password@smtp.example.com \\
  keydesk server run --data DIR --mail-from "Acme <licenses@example.com>"`;

/** A format-1 server takes its mail server from the environment alone. */
export function OlderServerMail({ from }: { from: string | null }) {
  return from ? (
    <Callout tone="success" title="Mail is on">
      Notices go out from {from}. Update the server to change that here, and to send keys by mail.
    </Callout>
  ) : (
    <Callout tone="neutral" title="Mail is off, so no notice is sent">
      Update the server to set mail up here, or start it with your SMTP address and a sender:
      <CodeBlock label="command" className="my-1.5 bg-surface">
        {SWITCH_ON}
      </CodeBlock>
    </Callout>
  );
}
