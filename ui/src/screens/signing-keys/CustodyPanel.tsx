import { LoaderCircle, RotateCw } from "lucide-react";
import type { KeysView } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { toAppError } from "@/lib/errors";
import { useCustody } from "./keys";
import { ObstacleNotice } from "./ObstacleNotice";

export function CustodyPanel({ view }: { view: KeysView }) {
  const custody = useCustody(view.keys);
  const store = view.keystore === "os" ? "your system’s keyring" : "this workspace’s encrypted key file";
  const retry = (label: string) => (
    <Button icon={RotateCw} busy={custody.isFetching} onClick={() => void custody.refetch()}>
      {label}
    </Button>
  );

  return (
    <section aria-label="Custody" aria-live="polite">
      {/* An answer from an earlier visit may no longer hold. */}
      {custody.isPending || !custody.isFetchedAfterMount ? (
        <div className="flex items-start gap-2.5 rounded-lg bg-subtle px-3 py-2">
          <LoaderCircle aria-hidden className="mt-0.5 text-muted motion-safe:animate-spin" />
          <div>
            <p className="font-medium">Looking for the private key in {store}</p>
            <p className="text-muted">If it asks for your password, enter it there. You can keep working meanwhile.</p>
          </div>
        </div>
      ) : custody.isError ? (
        <Callout tone="danger" title="The key could not be checked" action={retry("Try again")}>
          {toAppError(custody.error).message}
        </Callout>
      ) : custody.data.state === "ready" ? (
        <Callout tone="success" title="This desk can sign" action={retry("Check again")}>
          The private key is in {store}, and never syncs.
        </Callout>
      ) : (
        <ObstacleNotice obstacle={custody.data.state} message={custody.data.message} retry={retry("Try again")} />
      )}
    </section>
  );
}
