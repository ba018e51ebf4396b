import { Send } from "lucide-react";
import { useState } from "react";
import type { Diagnosis, LicenseRow } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { useDenied } from "@/shell/workspace";
import { SendKeyDialog } from "../license/SendKeyDialog";
import { Caveats } from "./Caveats";
import { LicenseLine } from "./LicenseLine";

export function ReplacedKey({ diagnosis: { hint, caveats }, license }: { diagnosis: Diagnosis; license: LicenseRow }) {
  const [sending, setSending] = useState(false);
  const denied = useDenied("edit_licenses");
  return (
    <>
      <section aria-label="Verdict" aria-live="polite">
        <Callout tone="danger" title="This is a replaced key">
          {hint}
        </Callout>
      </section>
      <LicenseLine license={license} />
      <Button icon={Send} denied={denied} className="self-start" onClick={() => setSending(true)}>
        Send the present key…
      </Button>
      <Caveats caveats={caveats} />
      {sending && <SendKeyDialog license={license.id} onClose={() => setSending(false)} />}
    </>
  );
}
