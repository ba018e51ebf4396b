import { CircleAlert, CircleCheck, X } from "lucide-react";
import { useEffect, useState, useSyncExternalStore } from "react";
import { createPortal } from "react-dom";
import { toast, toastStore, type Toast } from "@/lib/toast";
import { Button } from "./Button";

/** Mounted once; `toast` in lib/toast fills it. Radix's toasts would take the Escape meant for a dialog. */
export function Toasts() {
  const toasts = useSyncExternalStore(toastStore.subscribe, toastStore.current);
  return createPortal(
    // While a dialog is open, the latest one shows in the strip above it, and covers no button.
    <section
      aria-label="Notifications"
      aria-live="polite"
      className="pointer-events-auto fixed right-4 bottom-4 z-50 flex w-100 flex-col gap-2 over-dialog:inset-x-0 over-dialog:top-1.5 over-dialog:bottom-auto over-dialog:mx-auto over-dialog:w-fit over-dialog:max-w-180"
    >
      {toasts.map((each) => (
        <ToastCard key={each.id} {...each} />
      ))}
    </section>,
    document.body,
  );
}

function ToastCard({ id, tone, title, description, action }: Toast) {
  const [held, setHeld] = useState(false);
  const lifetime = action || tone === "danger" ? 12_000 : 4_000;
  useEffect(() => {
    if (held) return;
    const timer = setTimeout(() => toastStore.dismiss(id), lifetime);
    return () => clearTimeout(timer);
  }, [held, id, lifetime]);

  async function act() {
    toastStore.dismiss(id);
    try {
      await action?.run();
    } catch (thrown) {
      toast.error(thrown);
    }
  }

  return (
    <div
      onPointerEnter={() => setHeld(true)}
      onPointerLeave={() => setHeld(false)}
      onFocus={() => setHeld(true)}
      onBlur={() => setHeld(false)}
      className="flex items-start gap-2 rounded-lg border bg-raised py-2 pr-2 pl-3 shadow-float over-dialog:not-last:hidden"
    >
      {tone === "danger" ? (
        <CircleAlert aria-hidden className="mt-1 text-danger" />
      ) : (
        <CircleCheck aria-hidden className="mt-1 text-success" />
      )}
      <div className="min-w-0 flex-1 py-0.5 wrap-anywhere">
        <p className="font-medium">{title}</p>
        {description && <p className="text-muted">{description}</p>}
      </div>
      {action && (
        <Button size="sm" onClick={() => void act()}>
          {action.label}
        </Button>
      )}
      <Button
        size="sm"
        variant="ghost"
        icon={X}
        aria-label="Dismiss"
        className="w-6 px-0"
        onClick={() => toastStore.dismiss(id)}
      />
    </div>
  );
}
