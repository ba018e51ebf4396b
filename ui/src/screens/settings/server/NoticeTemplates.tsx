import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { serverQueries, type NoticeTemplate } from "@/api";
import { Badge } from "@/components/Badge";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { CodeBlock } from "@/components/CodeBlock";
import { FromServer } from "@/components/FromServer";
import { Section } from "@/components/Section";
import { Truncate } from "@/components/Truncate";
import { NOTICES } from "./noticeWords";
import { TemplateDialog } from "./TemplateDialog";

const SWITCH_ON = `KEYDESK_SMTP_URL=smtps://user:password@smtp.example.com \\
  keydesk server run --data DIR --mail-from "Acme <licenses@example.com>"`;

function MailState({ from }: { from: string | null }) {
  return from ? (
    <Callout tone="success" title="Mail is on">
      Notices go out from {from}.
    </Callout>
  ) : (
    <Callout tone="neutral" title="Mail is off, so no notice is sent">
      To switch it on, start the server with your SMTP address and a sender:
      <CodeBlock label="command" className="my-1.5 bg-surface">
        {SWITCH_ON}
      </CodeBlock>
    </Callout>
  );
}

export function NoticeTemplates() {
  const notices = useQuery(serverQueries.notices);
  const [editing, setEditing] = useState<NoticeTemplate | null>(null);

  function row(template: NoticeTemplate) {
    const { name, when } = NOTICES[template.kind];
    return (
      <li
        key={template.kind}
        className="grid grid-cols-[minmax(0,6fr)_minmax(0,5fr)_auto] items-center gap-4 px-3 py-2.5"
      >
        <div>
          <div className="flex items-center gap-2">
            <h3 className="font-medium">{name}</h3>
            {template.edited && <Badge tone="accent">Edited</Badge>}
          </div>
          <p className="text-xs text-muted">{when}</p>
        </div>
        <Truncate className="text-muted">{template.subject}</Truncate>
        <Button size="sm" aria-label={`Edit ${name.toLowerCase()}`} onClick={() => setEditing(template)}>
          Edit
        </Button>
      </li>
    );
  }

  return (
    <Section title="Notices" description="The mail that the server sends to customers." className="gap-3">
      <FromServer what="Notices" query={notices}>
        {({ from, templates }) => (
          <>
            <MailState from={from} />
            <ul className="divide-y rounded-lg border">{templates.map(row)}</ul>
          </>
        )}
      </FromServer>
      {editing && <TemplateDialog template={editing} onClose={() => setEditing(null)} />}
    </Section>
  );
}
