import { Copy, Send } from "lucide-react";
import { useState } from "react";
import type { LicenseId } from "@/api";
import { Button } from "@/components/Button";
import { CodeBlock } from "@/components/CodeBlock";
import { Dialog } from "@/components/Dialog";
import type { DialogFrameProps } from "@/components/DialogFrame";
import { copyAndSay } from "./copy";
import { KeyArrival } from "./KeyArrival";
import { SendKeyDialog } from "./SendKeyDialog";

interface HandOverDialogProps extends DialogFrameProps {
  name: "key" | "reply" | "token" | "secret";
  text: string;
  /** The license whose key this is, to offer it as a mail and to say whether it works yet. */
  keyOf?: LicenseId;
}

/** After a change: the text that has to be passed on. Enter copies it and closes. */
export function HandOverDialog({ name, text, keyOf, children, ...frame }: HandOverDialogProps) {
  const [sending, setSending] = useState(false);
  if (keyOf && sending) return <SendKeyDialog license={keyOf} onClose={frame.onClose} />;

  const copy = async () => {
    if (await copyAndSay(text, name)) frame.onClose();
  };
  const footer = (
    <>
      {keyOf && (
        <Button icon={Send} className="mr-auto" onClick={() => setSending(true)}>
          Send the key…
        </Button>
      )}
      <Button onClick={frame.onClose}>Done</Button>
      <Button type="submit" variant="primary" icon={Copy} onClick={() => void copy()}>
        Copy and close
      </Button>
    </>
  );
  return (
    <Dialog {...frame} footer={footer}>
      <CodeBlock label={name} className={name === "reply" ? "font-sans text-sm" : "text-sm"}>
        {text}
      </CodeBlock>
      {keyOf && <KeyArrival license={keyOf} text={text} />}
      {children}
    </Dialog>
  );
}
