import { useMutation, useQuery } from "@tanstack/react-query";
import { Copy, Send } from "lucide-react";
import { api, serverQueries, type KeyMessage, type LicenseId } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { CopyButton } from "@/components/CopyButton";
import { Dialog } from "@/components/Dialog";
import { Loaded } from "@/components/Loaded";
import { MailView } from "@/components/MailView";
import { Truncate } from "@/components/Truncate";
import { toAppError } from "@/lib/errors";
import { toast } from "@/lib/toast";
import { copyAndSay } from "./copy";

function Message({ to, subject, body, cannot_send }: KeyMessage) {
  return (
    <>
      {cannot_send && (
        <Callout tone="neutral" title="Copy this message, and send it yourself">
          {cannot_send}
        </Callout>
      )}
      {to && (
        <div className="-my-1 flex items-center gap-1.5">
          <span className="text-muted">To</span>
          <Truncate>{to}</Truncate>
          {cannot_send && <CopyButton text={to} label="Copy email" />}
        </div>
      )}
      <MailView subject={subject} body={body} />
    </>
  );
}

/** Enter sends the mail where the server can, and copies it where it cannot. */
export function SendKeyDialog({ license, onClose }: { license: LicenseId; onClose: () => void }) {
  const message = useQuery({ ...serverQueries.keyMessage(license), gcTime: 0 });
  const send = useMutation({
    mutationFn: () => api.sendKey(license),
    onSuccess: ({ to }) => {
      toast.success("The key is on its way", { description: to });
      onClose();
    },
  });
  const copy = async ({ subject, body }: KeyMessage) => {
    if (await copyAndSay(`${subject}\n\n${body}`, "message")) onClose();
  };

  const { data } = message;
  const sendable = data?.cannot_send === null;
  const main = { variant: "primary", autoFocus: true } as const;
  const footer = (
    <>
      <Button onClick={onClose}>Cancel</Button>
      {data && (
        <Button icon={Copy} {...(!sendable && main)} onClick={() => void copy(data)}>
          Copy message
        </Button>
      )}
      {sendable && (
        <Button icon={Send} {...main} busy={send.isPending} onClick={() => send.mutate()}>
          Send
        </Button>
      )}
    </>
  );
  return (
    <Dialog title="Send the key" footer={footer} onClose={onClose}>
      {send.error && <Callout tone="danger">{toAppError(send.error).message}</Callout>}
      <Loaded query={message} lines={8}>
        {(loaded) => <Message {...loaded} />}
      </Loaded>
    </Dialog>
  );
}
