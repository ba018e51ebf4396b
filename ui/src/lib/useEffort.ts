import { useState, type SyntheticEvent } from "react";

/** A key or a reason is quickly typed again; a paragraph is not. */
const LONGEST_QUICK_TEXT = 80;
const TEXT_FIELD = "input:not([type=checkbox], [type=radio]), textarea";

/** Watches what the user puts into a form, as against what the form filled in by itself. */
export function useEffort() {
  const [touched] = useState(() => new Map<Element, string>());
  return {
    onInput: ({ target }: SyntheticEvent) => {
      if (target instanceof Element) touched.set(target, typedIn(target));
    },
    isAny: () => touched.size > 0,
    isCostly: () => {
      const texts = [...touched.values()].filter(Boolean);
      return texts.length > 1 || texts.some((text) => text.length > LONGEST_QUICK_TEXT);
    },
  };
}

function typedIn(field: Element): string {
  return field.matches(TEXT_FIELD) ? (field as HTMLInputElement).value.trim() : "";
}
