import { Link } from "@tanstack/react-router";
import { PenLine } from "lucide-react";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { plural } from "@/lib/words";
import { useKnownObstacle } from "@/screens/signing-keys/keys";

/** Offers to sign the whole queue, or says why this desk cannot. */
export function QueueHeader({ count, onSignAll }: { count: number; onSignAll: () => void }) {
  const obstacle = useKnownObstacle();
  if (obstacle === "held_elsewhere") {
    return (
      <Callout title="These wait for an admin">
        This desk cannot sign. They appear on the desk that holds the signing key once both have synced.
      </Callout>
    );
  }
  if (obstacle === "no_active_key") {
    return (
      <Callout tone="warning" title="No key is in use">
        Put one to use under{" "}
        <Link to="/signing-keys" className="link">
          signing keys
        </Link>
        , then sign these.
      </Callout>
    );
  }
  return (
    !obstacle && (
      <div className="flex items-center justify-between gap-4">
        <p className="text-muted">{plural(count, "key")} to sign.</p>
        <Button icon={PenLine} onClick={onSignAll}>
          Sign all…
        </Button>
      </div>
    )
  );
}
