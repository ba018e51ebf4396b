import { useMutation, useQueryClient } from "@tanstack/react-query";
import { Fragment } from "react";
import { useForm } from "react-hook-form";
import { api, serverQueries, type NoticeTemplate, type Template } from "@/api";
import { Button } from "@/components/Button";
import { FormDialog } from "@/components/FormDialog";
import { Section } from "@/components/Section";
import { TextareaField } from "@/components/TextareaField";
import { TextField } from "@/components/TextField";
import { showFormError } from "@/lib/errors";
import { toast } from "@/lib/toast";
import { NOTICES, PLACEHOLDERS } from "./noticeWords";

export function TemplateDialog({ template, onClose }: { template: NoticeTemplate; onClose: () => void }) {
  const { kind, subject, body, edited, placeholders } = template;
  const { name, when } = NOTICES[kind];
  const client = useQueryClient();
  const form = useForm<Template>({ defaultValues: { subject, body } });

  async function store(wording: Template | null) {
    client.setQueryData(serverQueries.notices.queryKey, await api.editNotice(kind, wording));
  }
  async function save(wording: Template | null) {
    await store(wording);
    const undo = () => store(edited ? { subject, body } : null).catch(toast.error);
    toast.success(`${wording ? "Saved" : "Reset"} the ${name.toLowerCase()}`, { action: { label: "Undo", run: undo } });
    onClose();
  }
  const reset = useMutation({ mutationFn: () => save(null), onError: (error) => showFormError(form, error) });

  const resetButton = edited && (
    <Button variant="ghost" className="-ml-3" busy={reset.isPending} onClick={() => reset.mutate()}>
      Reset to the standard wording
    </Button>
  );
  return (
    <FormDialog
      title={name}
      description={when}
      size="lg"
      form={form}
      submitLabel="Save"
      footerStart={resetButton}
      onSubmit={save}
      onClose={onClose}
    >
      <div className="grid grid-cols-[minmax(0,1fr)_14.5rem] items-start gap-6">
        <div className="flex flex-col gap-3.5">
          <TextField name="subject" label="Subject" />
          <TextareaField name="body" label="Body" rows={10} hint="Plain text." />
        </div>
        <Section title="Placeholders" level={3} className="gap-1">
          <dl className="grid grid-cols-[auto_minmax(0,1fr)] items-baseline gap-x-3 gap-y-1.5 text-xs">
            {placeholders.map((placeholder) => (
              <Fragment key={placeholder}>
                <dt className="font-mono select-all">{`{${placeholder}}`}</dt>
                <dd className="text-muted">{PLACEHOLDERS[placeholder]}</dd>
              </Fragment>
            ))}
          </dl>
        </Section>
      </div>
    </FormDialog>
  );
}
