import { useState } from "react";
import type { SignedOfflineKey } from "@/api";
import { Callout } from "@/components/Callout";
import { SignForm, type SignFormProps } from "./SignForm";
import { OfflineKeyDialog } from "./OfflineKeyDialog";

export function SignDialog(props: Omit<SignFormProps, "onSigned">) {
  const [signed, setSigned] = useState<SignedOfflineKey | null>(null);
  if (!signed) return <SignForm {...props} onSigned={setSigned} />;
  const notice = (
    <Callout tone="success" title="Send it to the customer as a file, as text or as a QR code">
      {signed.notices.join("\n")}
    </Callout>
  );
  return <OfflineKeyDialog title="Offline key signed" token={signed} notice={notice} onClose={props.onClose} />;
}
