import { useState } from "react";
import type { Notices, NoticeTemplate } from "@/api";
import { Badge } from "@/components/Badge";
import { Button } from "@/components/Button";
import { Section } from "@/components/Section";
import { Truncate } from "@/components/Truncate";
import { NOTICES } from "./noticeWords";
import { TemplateDialog } from "./TemplateDialog";

export function NoticeTemplates({ templates, page_url = null }: Notices) {
  const [editing, setEditing] = useState<NoticeTemplate | null>(null);
  const inOrder = Object.keys(NOTICES).flatMap((kind) => templates.filter((template) => template.kind === kind));

  function row(template: NoticeTemplate) {
    const { name, when } = NOTICES[template.kind];
    return (
      <li
        key={template.kind}
        className="grid grid-cols-[minmax(0,6fr)_minmax(0,5fr)_auto] items-center gap-4 px-3 py-2"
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
      <ul className="divide-y rounded-lg border">{inOrder.map(row)}</ul>
      {editing && <TemplateDialog template={editing} pageUrl={page_url} onClose={() => setEditing(null)} />}
    </Section>
  );
}
