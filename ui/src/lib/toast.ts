import { toAppError } from "./errors";

export interface ToastOptions {
  description?: string;
  action?: { label: string; run: () => unknown };
}

export interface Toast extends ToastOptions {
  id: number;
  tone: "success" | "danger";
  title: string;
}

const MOST_SHOWN = 3;
const listeners = new Set<() => void>();
let shown: readonly Toast[] = [];
let lastId = 0;

function publish(toasts: readonly Toast[]): void {
  shown = toasts;
  for (const listener of listeners) listener();
}

function show(content: Omit<Toast, "id">): void {
  publish([...shown, { ...content, id: ++lastId }].slice(-MOST_SHOWN));
}

export const toast = {
  success: (title: string, options?: ToastOptions) => show({ tone: "success", title, ...options }),
  error: (thrown: unknown, options?: ToastOptions) =>
    show({ tone: "danger", title: toAppError(thrown).message, ...options }),
};

export const toastStore = {
  current: () => shown,
  dismiss: (id: number) => publish(shown.filter((each) => each.id !== id)),
  subscribe: (listener: () => void) => {
    listeners.add(listener);
    return () => void listeners.delete(listener);
  },
};
