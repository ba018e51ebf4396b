import type { LucideIcon } from "lucide-react";
import { useEffect, useId } from "react";
import type { MenuAction } from "@/api";
import { useHotkey } from "@/lib/hotkeys";
import { toast } from "@/lib/toast";

export interface Action {
  label: string;
  icon: LucideIcon;
  onSelect: () => void;
  hotkey?: string;
  /** The native menu's item for it. */
  menu?: MenuAction;
  /** Other words that find it in the palette. */
  keywords?: string;
  danger?: boolean;
  /** Who may, where this user may not. It is then shown disabled, and its hotkey says this. */
  denied?: string;
}

export interface ActionGroup {
  heading: string;
  actions: readonly Action[];
  /** It acts on what is open or selected, so the palette lists it first. */
  contextual?: boolean;
}

export function runAction({ denied, onSelect }: Action): void {
  if (denied) toast.error(denied);
  else onSelect();
}

const offered = new Map<string, ActionGroup>();

export function offeredActions(): ActionGroup[] {
  return [...offered.values()].sort((a, b) => Number(b.contextual ?? false) - Number(a.contextual ?? false));
}

/** While this is mounted, its actions are in the palette, and answer to their hotkeys and native menu items. */
export function OfferActions({ heading, actions, contextual }: ActionGroup) {
  const id = useId();
  useEffect(() => void offered.set(id, { heading, actions, contextual }));
  useEffect(() => () => void offered.delete(id), [id]);
  return actions.map(
    (action) =>
      action.hotkey && <Hotkey key={action.hotkey} hotkey={action.hotkey} onSelect={() => runAction(action)} />,
  );
}

function Hotkey({ hotkey, onSelect }: { hotkey: string; onSelect: () => void }) {
  useHotkey(hotkey, () => onSelect());
  return null;
}
