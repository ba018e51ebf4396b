import { Trash2 } from "lucide-react";
import { useForm } from "react-hook-form";
import { api, type CustomerView } from "@/api";
import { Card } from "@/components/Card";
import { FormDialog } from "@/components/FormDialog";
import { IconButton } from "@/components/IconButton";
import { Kbd } from "@/components/Kbd";
import { Paged } from "@/components/Paged";
import { Section } from "@/components/Section";
import { TextareaField } from "@/components/TextareaField";
import { Truncate } from "@/components/Truncate";
import { formatDate, formatDateTime } from "@/lib/dates";
import { toast } from "@/lib/toast";
import { ActionButton } from "@/screens/license/ActionButton";
import type { Action } from "@/shell/actions";
import { announce } from "@/shell/announce";
import { useWorkspace } from "@/shell/workspace";

export function Notes({ customer, add }: { customer: CustomerView; add: Action }) {
  const remove = (note: string) => void api.removeNote(customer.id, note).then(announce, toast.error);
  return (
    <Card className="py-3">
      <Section title="Notes" actions={<ActionButton action={add} size="sm" variant="ghost" className="-mr-2" />}>
        {customer.notes.length === 0 ? (
          <p className="text-muted">No notes yet. Your colleagues see what you add here.</p>
        ) : (
          <Paged rows={customer.notes} size={3}>
            {(notes) => (
              <ol aria-label="Notes" className="flex flex-col gap-2.5">
                {notes.map(({ id, at, by, text }) => (
                  <li key={id}>
                    <div className="flex items-center gap-1.5 text-xs text-muted">
                      <Truncate className="font-medium text-fg">{by}</Truncate>
                      <time dateTime={at} title={formatDateTime(at)} className="shrink-0 normal-nums">
                        {formatDate(at)}
                      </time>
                      <IconButton
                        size="sm"
                        icon={Trash2}
                        label={`Remove the note of ${formatDateTime(at)}`}
                        denied={add.denied}
                        className="-mr-1.5 ml-auto"
                        onClick={() => remove(id)}
                      />
                    </div>
                    <p dir="auto" className="wrap-anywhere whitespace-pre-wrap">
                      {text}
                    </p>
                  </li>
                ))}
              </ol>
            )}
          </Paged>
        )}
      </Section>
    </Card>
  );
}

export function NoteDialog({ customer, onClose }: { customer: CustomerView; onClose: () => void }) {
  const form = useForm({ defaultValues: { text: "" } });
  const { actor } = useWorkspace();
  async function add({ text }: { text: string }) {
    announce(await api.addNote(customer.id, text));
    onClose();
  }
  const hint = (
    <>
      It is dated today, and signed <bdi>{actor.name}</bdi>. An export of their data includes it.
    </>
  );
  return (
    <FormDialog
      title="Add a note"
      description={<Truncate>{customer.label}</Truncate>}
      submitLabel="Add note"
      footerStart={<Kbd keys="mod+enter" />}
      onSubmit={add}
      {...{ form, onClose }}
    >
      <TextareaField name="text" label="Note" rows={5} hint={hint} />
    </FormDialog>
  );
}
