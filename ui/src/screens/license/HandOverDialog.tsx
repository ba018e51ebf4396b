import { Copy } from "lucide-react";
import { Button } from "@/components/Button";
import { CodeBlock } from "@/components/CodeBlock";
import { Dialog } from "@/components/Dialog";
import type { DialogFrameProps } from "@/components/DialogFrame";
import { copyAndSay } from "./copy";

interface HandOverDialogProps extends DialogFrameProps {
  name: "key" | "reply" | "token" | "secret";
  text: string;
}

/** After a change: the text that has to be passed on. Enter copies it and closes. */
export function HandOverDialog({ name, text, children, ...frame }: HandOverDialogProps) {
  const copy = async () => {
    if (await copyAndSay(text, name)) frame.onClose();
  };
  const footer = (
    <>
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
      {children}
    </Dialog>
  );
}
