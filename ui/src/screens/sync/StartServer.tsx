import { CodeBlock } from "@/components/CodeBlock";
import { Section } from "@/components/Section";
import { ManualLink } from "../manual/ManualLink";

const COMMANDS = `keydesk server token --data keydesk-server --role admin --name "First desk"
keydesk server run --data keydesk-server`;

export function StartServer() {
  return (
    <Section
      title="No server yet?"
      description="Try one on this computer. In a terminal, the first command prints a token, and the second runs the server."
    >
      <CodeBlock label="commands">{COMMANDS}</CodeBlock>
      <p className="text-muted">
        Then connect to <code className="text-xs text-fg select-all">http://127.0.0.1:8787</code> with that token. For
        customers to reach it, run it{" "}
        <ManualLink page="server" anchor="as-a-service-behind-tls">
          as a service, behind TLS
        </ManualLink>
        .
      </p>
    </Section>
  );
}
