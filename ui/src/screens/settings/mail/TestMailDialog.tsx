import { useForm } from "react-hook-form";
import { api, serverQueries, useStoreAnswer, type NoticeKind } from "@/api";
import { FormDialog } from "@/components/FormDialog";
import { SelectField } from "@/components/SelectField";
import { TextField } from "@/components/TextField";
import { toast } from "@/lib/toast";
import { NOTICES } from "./noticeWords";

interface TestMail {
  to: string;
  kind: NoticeKind;
}

export function TestMailDialog({ onClose }: { onClose: () => void }) {
  const store = useStoreAnswer(serverQueries.mail);
  const form = useForm<TestMail>({ defaultValues: { to: "", kind: "key" } });

  async function send({ to, kind }: TestMail) {
    await store(api.sendTestMail(to, kind));
    toast.success("The mail server took the test", { description: `Look for it at ${to}.` });
    onClose();
  }

  return (
    <FormDialog
      size="sm"
      title="Send a test"
      description="A notice as a made-up customer would get it."
      form={form}
      submitLabel="Send test"
      onSubmit={send}
      onClose={onClose}
    >
      <TextField name="to" label="To" inputMode="email" rules={{ required: "Enter your email address." }} />
      <SelectField name="kind" label="Notice">
        {Object.entries(NOTICES).map(([kind, { name }]) => (
          <option key={kind} value={kind}>
            {name}
          </option>
        ))}
      </SelectField>
    </FormDialog>
  );
}
