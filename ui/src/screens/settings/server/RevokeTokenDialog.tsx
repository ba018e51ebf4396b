import { useForm } from "react-hook-form";
import type { ApiToken } from "@/api";
import { AskDialog } from "@/components/AskDialog";
import { Checkbox } from "@/components/Checkbox";
import { FormDialog } from "@/components/FormDialog";
import { ROLES } from "../roles";

const HOW = "A desk removes it when it next reaches the server. One with unsent changes waits for its user to agree.";

interface RevokeTokenDialogProps {
  token: ApiToken;
  serverTooOld: boolean;
  onRevoke: (removeCopy: boolean) => Promise<void>;
  onClose: () => void;
}

/** For a token that is revoked already, only its desks' copies are left to ask about. */
export function RevokeTokenDialog({ token, serverTooOld, onRevoke, onClose }: RevokeTokenDialogProps) {
  const form = useForm({ defaultValues: { removeCopy: false } });
  const frame = { description: `${token.name} · ${ROLES[token.role].label}`, onClose };
  if (token.revoked_at) {
    return (
      <AskDialog
        {...frame}
        title="Ask its desks to remove their copy?"
        confirmLabel="Ask to remove"
        onConfirm={() => onRevoke(true)}
      >
        This token is revoked, but its desks still hold the licenses and customers that they had. {HOW}
      </AskDialog>
    );
  }
  return (
    <FormDialog
      {...frame}
      danger
      title="Revoke this token?"
      form={form}
      submitLabel="Revoke token"
      onSubmit={({ removeCopy }) => onRevoke(removeCopy).then(onClose)}
    >
      <p>
        The server refuses it at once, and this cannot be undone. A desk that uses it stops syncing, but keeps the
        licenses that it already has unless it is asked to remove them.
      </p>
      {token.role !== "shop" && (
        <Checkbox
          label="Also ask its desks to remove their copy"
          hint={serverTooOld ? "This needs Keydesk updated on the server." : HOW}
          {...form.register("removeCopy")}
          disabled={serverTooOld}
        />
      )}
    </FormDialog>
  );
}
