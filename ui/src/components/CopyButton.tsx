import { Check, Copy } from "lucide-react";
import { useEffect, useState } from "react";
import { copyText } from "@/lib/clipboard";
import { toast } from "@/lib/toast";
import { Button, type ButtonProps } from "./Button";
import { IconButton } from "./IconButton";

interface CopyButtonProps extends Pick<ButtonProps, "variant" | "size" | "className"> {
  text: string;
  label?: string;
  showLabel?: boolean;
}

export function CopyButton({ text, label = "Copy", showLabel, ...look }: CopyButtonProps) {
  const [copied, setCopied] = useState(false);
  useEffect(() => {
    if (!copied) return;
    const timer = setTimeout(() => setCopied(false), 1500);
    return () => clearTimeout(timer);
  }, [copied]);

  async function copy() {
    if (await copyText(text)) setCopied(true);
    else toast.error("The clipboard is not available. Select the text and copy it instead.");
  }

  const button = { ...look, icon: copied ? Check : Copy, onClick: () => void copy() };
  return (
    <span className="relative inline-flex shrink-0">
      {showLabel ? <Button {...button}>{label}</Button> : <IconButton size="sm" label={label} {...button} />}
      <span aria-live="polite" className="sr-only">
        {copied && "Copied"}
      </span>
    </span>
  );
}
