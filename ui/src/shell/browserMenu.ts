import { TYPING } from "@/lib/hotkeys";

/** The webview's menu for a page offers Reload, which would lose a form. Those for a field and for selected text stay. */
export function hideBrowserMenu(event: MouseEvent): void {
  const { target } = event;
  if (!(target instanceof Element) || target.matches(TYPING)) return;
  const selection = window.getSelection();
  const selected = selection?.rangeCount ? [...selection.getRangeAt(0).getClientRects()] : [];
  const isUnderPointer = ({ left, right, top, bottom }: DOMRect) =>
    left <= event.clientX && event.clientX <= right && top <= event.clientY && event.clientY <= bottom;
  if (!selected.some(isUnderPointer)) event.preventDefault();
}
