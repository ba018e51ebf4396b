import { Check } from "lucide-react";
import { cn } from "@/lib/cn";
import { useMay } from "@/shell/workspace";
import type { Open } from "../task";
import type { Toggle } from "./rows";

interface MatrixCellProps {
  label: string;
  value: Toggle | string;
  /** The one checkbox that Tab stops at. */
  tabStop: boolean;
  onFocus: () => void;
  open: Open;
}

export function MatrixCell({ label, value, tabStop, onFocus, open }: MatrixCellProps) {
  const may = useMay("administer");
  if (typeof value === "string") return <td className="px-1 text-center text-xs whitespace-nowrap">{value}</td>;
  return (
    <td className="p-0">
      <button
        type="button"
        role="checkbox"
        aria-label={label}
        aria-checked={value.on}
        aria-readonly={!may}
        title={label}
        tabIndex={tabStop ? 0 : -1}
        onFocus={onFocus}
        onClick={() => may && open({ type: "confirm", ...value.flip })}
        className={cn(
          "flex h-7.5 w-full items-center justify-center rounded -outline-offset-2",
          may && "hover:bg-hover",
        )}
      >
        <span
          className={cn(
            "flex size-4.5 items-center justify-center rounded",
            !value.on && "border border-control/60",
            value.on && (value.implied ? "bg-accent-soft text-accent-fg" : "bg-accent text-white"),
          )}
        >
          {value.on && <Check aria-hidden className="size-3 stroke-3" />}
        </span>
      </button>
    </td>
  );
}
