import { Command } from "cmdk";
import { Kbd } from "@/components/Kbd";
import { Truncate } from "@/components/Truncate";
import { cn } from "@/lib/cn";
import type { Entry } from "./useEntries";

export function PaletteItem({ entry, onSelect }: { entry: Entry; onSelect: () => void }) {
  return (
    <Command.Item
      value={entry.id}
      onSelect={onSelect}
      disabled={entry.denied !== undefined}
      className={cn(
        "flex h-9 items-center gap-2.5 rounded-md px-2.5 select-none aria-selected:bg-hover",
        entry.denied ? "cursor-not-allowed text-muted" : entry.danger && "text-danger",
      )}
    >
      <entry.icon aria-hidden className={cn(!entry.danger && "text-muted")} />
      <Truncate className={cn(entry.detail && "max-w-1/2 shrink-0 font-medium")}>{entry.label}</Truncate>
      {entry.detail && <Truncate className="text-muted">{entry.detail}</Truncate>}
      <span className="ml-auto flex shrink-0 text-xs">
        {entry.denied ?? (entry.hotkey ? <Kbd keys={entry.hotkey} /> : entry.aside)}
      </span>
    </Command.Item>
  );
}
