import { useEffect, useEffectEvent } from "react";

type KeyPress = Pick<KeyboardEvent, "key" | "ctrlKey" | "metaKey" | "altKey" | "shiftKey">;

const IS_MAC = typeof navigator !== "undefined" && navigator.userAgent.includes("Mac");
const LABELS: Record<string, string> = {
  mod: IS_MAC ? "⌘" : "Ctrl",
  alt: IS_MAC ? "⌥" : "Alt",
  escape: "Esc",
  arrowup: "↑",
  arrowdown: "↓",
};
export const TYPING = "input:not([type=checkbox], [type=radio]), textarea, select, [contenteditable]";
const OVERLAY = "[role=dialog], [role=alertdialog], [role=menu]";

/** A hotkey is written "n", "?", "escape" or "mod+shift+k"; mod is Cmd on macOS and Ctrl elsewhere. */
export function matchesHotkey(hotkey: string, press: KeyPress, mac = IS_MAC): boolean {
  const parts = hotkey.toLowerCase().split("+");
  const key = parts.at(-1) ?? "";
  const [mod, other] = mac ? [press.metaKey, press.ctrlKey] : [press.ctrlKey, press.metaKey];
  // Whether a digit or symbol needs Shift depends on the keyboard layout.
  const shiftFits = /^[^a-z]$/.test(key) || press.shiftKey === parts.includes("shift");
  const modifiersFit = mod === parts.includes("mod") && !other && press.altKey === parts.includes("alt");
  return press.key.toLowerCase() === key && shiftFits && modifiersFit;
}

/** The caption of each key to press. */
export function hotkeyLabels(hotkey: string): string[] {
  return hotkey.split("+").map((key) => LABELS[key] ?? key.charAt(0).toUpperCase() + key.slice(1));
}

interface HotkeyOptions {
  enabled?: boolean;
  /** By default only function keys and hotkeys with mod work in a text field. */
  whileTyping?: boolean;
  /** By default an open dialog or menu has the keyboard to itself. */
  inDialogs?: boolean;
}

export function useHotkey(hotkey: string, action: (event: KeyboardEvent) => void, options: HotkeyOptions = {}): void {
  const { enabled = true, whileTyping = /mod\+|^f\d/.test(hotkey), inDialogs = false } = options;
  const onKeyDown = useEffectEvent((event: KeyboardEvent) => {
    if (event.defaultPrevented || event.isComposing || !matchesHotkey(hotkey, event)) return;
    if (!whileTyping && event.target instanceof Element && event.target.matches(TYPING)) return;
    if (!inDialogs && document.querySelector(OVERLAY)) return;
    event.preventDefault();
    action(event);
  });
  useEffect(() => {
    if (!enabled) return;
    const listener = (event: KeyboardEvent) => onKeyDown(event);
    window.addEventListener("keydown", listener);
    return () => window.removeEventListener("keydown", listener);
  }, [enabled]);
}
