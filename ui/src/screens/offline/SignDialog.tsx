import { useState } from "react";
import type { SignedToken } from "@/api";
import { Callout } from "@/components/Callout";
import { SignForm, type SignFormProps } from "./SignForm";
import { TokenDialog } from "./TokenDialog";

export function SignDialog(props: Omit<SignFormProps, "onSigned">) {
  const [signed, setSigned] = useState<SignedToken | null>(null);
  if (!signed) return <SignForm {...props} onSigned={setSigned} />;
  const notice = (
    <Callout tone="success" title="Send it to the customer as a file, as text or as a QR code">
      {signed.notices.join("\n")}
    </Callout>
  );
  return <TokenDialog title="Offline key signed" token={signed} notice={notice} onClose={props.onClose} />;
}
