import { Eye, EyeOff } from "lucide-react";
import { useState } from "react";
import { CopyButton } from "./CopyButton";
import { IconButton } from "./IconButton";

/** The tail is enough to match a key that a customer reads out; a short key would give away too much of itself. */
function mask(value: string): string {
  return "•".repeat(12) + (value.length >= 16 ? value.slice(-4) : "");
}

/** `name` completes the buttons' labels: "Reveal key", "Hide key", "Copy key". */
export function Secret({ value, name = "key" }: { value: string; name?: string }) {
  // Remembers which value was revealed, so that the next record shown in this place starts masked.
  const [revealed, setRevealed] = useState<string | null>(null);
  const shown = revealed === value;
  return (
    <span className="inline-flex max-w-full items-center gap-0.5">
      <code className="mr-1 min-w-0 text-xs break-all">{shown ? value : mask(value)}</code>
      <IconButton
        size="sm"
        icon={shown ? EyeOff : Eye}
        label={`${shown ? "Hide" : "Reveal"} ${name}`}
        onClick={() => setRevealed(shown ? null : value)}
      />
      <CopyButton text={value} label={`Copy ${name}`} />
    </span>
  );
}
