import { ArrowRight } from "lucide-react";
import { useState } from "react";
import type { Difference } from "@/api";
import { sentence } from "@/lib/sentence";

/** What people wrote is shown as they wrote it. */
const OWN_TEXT = /\b(name|notes?|email|org|reference)\b/i;

function Value({ field, className, children }: { field: string; className: string; children: string }) {
  return (
    <bdi className={`rounded box-decoration-clone px-1 py-px ${className}`}>
      {OWN_TEXT.test(field) ? children : sentence(children)}
    </bdi>
  );
}

interface DifferencesProps {
  differences: readonly Difference[];
  /** The rest are one click away. */
  most?: number;
}

export function Differences({ differences, most = Infinity }: DifferencesProps) {
  const [open, setOpen] = useState(false);
  if (differences.length === 0) return null;
  return (
    <ul className="flex flex-col gap-0.5 text-xs/5 wrap-anywhere">
      {(open ? differences : differences.slice(0, most)).map(({ field, from, to }, index) => (
        <li key={index}>
          <span className="mr-2 inline-block text-muted first-letter:uppercase">{field}</span>{" "}
          <Value field={field} className="bg-subtle text-muted">
            {from}
          </Value>
          <ArrowRight aria-hidden className="mx-1 inline size-3 text-muted" />
          <span className="sr-only"> to </span>
          <Value field={field} className="bg-accent-soft">
            {to}
          </Value>
        </li>
      ))}
      {differences.length > most && (
        <li>
          <button type="button" aria-expanded={open} className="link" onClick={() => setOpen(!open)}>
            {open ? "Show fewer" : `Show ${differences.length - most} more`}
          </button>
        </li>
      )}
    </ul>
  );
}
