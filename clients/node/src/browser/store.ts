import type { Store } from "../types.js";

declare const localStorage: { getItem(name: string): string | null; setItem(name: string, value: string): void };

/** One item of `localStorage`, which the origin's tabs share. Where storage is blocked or full, it rejects. */
export function localStore(name: string): Store {
  return {
    read: () => Promise.resolve().then(() => localStorage.getItem(name)),
    write: (value) => Promise.resolve().then(() => localStorage.setItem(name, value)),
  };
}
