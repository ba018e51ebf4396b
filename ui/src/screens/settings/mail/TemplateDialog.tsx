import { useMutation } from "@tanstack/react-query";
import { Fragment } from "react";
import { useForm } from "react-hook-form";
import { api, serverQueries, useStoreAnswer, type NoticeTemplate, type Template } from "@/api";
import { Button } from "@/components/Button";
import { FormDialog } from "@/components/FormDialog";
import { TextareaField } from "@/components/TextareaField";
import { TextField } from "@/components/TextField";
import { showFormError } from "@/lib/errors";
import { toast } from "@/lib/toast";
import { NoticePreview } from "./NoticePreview";
import { NOTICES, PLACEHOLDERS } from "./noticeWords";

interface TemplateDialogProps {
  template: NoticeTemplate;
  pageUrl: string | null;
  onClose: () => void;
}

export function TemplateDialog({ template, pageUrl, onClose }: TemplateDialogProps) {
  const { kind, subject, body, edited, placeholders } = template;
  const { name, when } = NOTICES[kind];
  const storeAnswer = useStoreAnswer(serverQueries.notices);
  const form = useForm<Template>({ defaultValues: { subject, body } });

  const store = (wording: Template | null) => storeAnswer(api.editNotice(kind, wording));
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
      <div className="grid grid-cols-2 gap-5">
        <div className="flex flex-col gap-3.5">
          <TextField name="subject" label="Subject" />
          <TextareaField
            name="body"
            label="Body"
            rows={9}
            hint="Plain text. A line whose link has no value is left out."
          />
        </div>
        <NoticePreview kind={kind} pageUrl={pageUrl} />
      </div>
      <dl
        aria-label="Placeholders"
        className="grid grid-cols-[repeat(3,auto_minmax(0,1fr))] items-baseline gap-x-2 gap-y-0.5 text-xs"
      >
        {placeholders.map((placeholder) => (
          <Fragment key={placeholder}>
            <dt className="font-mono select-all">{`{${placeholder}}`}</dt>
            <dd className="text-muted">
              {kind === "key" && placeholder === "key" ? "the whole key" : PLACEHOLDERS[placeholder]}
            </dd>
          </Fragment>
        ))}
      </dl>
    </FormDialog>
  );
}
