import { cn } from "@/lib/cn";
import { CopyButton } from "./CopyButton";

interface CodeBlockProps {
  /** Names the block and its button: "Copy {label}". */
  label: string;
  className?: string;
  children: string;
}

export function CodeBlock({ label, className, children }: CodeBlockProps) {
  return (
    <div className="relative min-w-0">
      <pre
        role="group"
        aria-label={label}
        tabIndex={0}
        className={cn(
          "max-h-56 overflow-y-auto rounded-lg border bg-subtle py-2.5 pr-10 pl-3 text-xs/5 wrap-anywhere whitespace-pre-wrap",
          className,
        )}
      >
        {children}
      </pre>
      <div className="absolute top-2 right-2">
        <CopyButton text={children} label={`Copy ${label}`} />
      </div>
    </div>
  );
}
