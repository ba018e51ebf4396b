import { useQuery } from "@tanstack/react-query";
import { Link } from "@tanstack/react-router";
import type { SigningKeyView } from "@/api";
import { Dialog } from "@/components/Dialog";
import { Loaded } from "@/components/Loaded";
import { Section } from "@/components/Section";
import { offlineKeys } from "@/screens/offline/offlineKeys";
import { OfflineKeyTable } from "@/screens/offline/OfflineKeyTable";
import { Steps } from "./Steps";

interface LeakDialogProps {
  kid: string;
  active: SigningKeyView | undefined;
  onClose: () => void;
}

/** What to do about a compromised key, and all that it signed. */
export function LeakDialog({ kid, active, onClose }: LeakDialogProps) {
  const signed = useQuery({ ...offlineKeys(null), select: (all) => all.filter((token) => token.claims.kid === kid) });
  const queue = (
    <Link to="/offline" className="link">
      signing queue
    </Link>
  );
  return (
    <Dialog size="lg" title="Recover from a compromised key" description={<code>{kid}</code>} onClose={onClose}>
      <Steps
        label="Next steps"
        current={active ? 1 : 0}
        steps={[
          {
            title: "Put another key to use",
            text: active ? `Key ${active.kid} signs now.` : "Use a staged key or create one, and back it up.",
          },
          { title: "Sign again", text: <>Sign the {queue} and send each customer their new file.</> },
          {
            title: "Ship a release without it",
            text: "Nothing else stops forged keys, not even a revocation list.",
          },
        ]}
      />
      <Section level={3} title="What it signed">
        <Loaded query={signed}>
          {(tokens) => (
            <OfflineKeyTable label="Keys that it signed" tokens={tokens} empty="It signed no offline keys." />
          )}
        </Loaded>
      </Section>
    </Dialog>
  );
}
