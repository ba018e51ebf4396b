import { useState } from "react";
import type { SignedOfflineKey } from "@/api";
import { Callout } from "@/components/Callout";
import { SignForm, type SignFormProps } from "./SignForm";
import { OfflineKeyDialog } from "./OfflineKeyDialog";
import { MAILED } from "./offlineKeys";

interface SignDialogProps extends Omit<SignFormProps, "onSigned"> {
  /** It answers a request in the signing queue. */
  requested?: boolean;
}

export function SignDialog({ requested, ...props }: SignDialogProps) {
  const [signed, setSigned] = useState<SignedOfflineKey | null>(null);
  if (!signed) return <SignForm {...props} onSigned={setSigned} />;
  const notice = (
    <Callout tone="success" title={requested ? MAILED : "Send it to the customer as a file, as text or as a QR code"}>
      {signed.notices.join("\n")}
    </Callout>
  );
  return <OfflineKeyDialog title="Offline key signed" token={signed} notice={notice} onClose={props.onClose} />;
}
