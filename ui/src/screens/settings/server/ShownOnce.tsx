import { Callout } from "@/components/Callout";
import type { DialogFrameProps } from "@/components/DialogFrame";
import { HandOverDialog } from "@/screens/license/HandOverDialog";

export function ShownOnce(props: DialogFrameProps & { name: "token" | "secret"; text: string }) {
  return (
    <HandOverDialog {...props}>
      <Callout tone="warning">Copy it now: it is shown only this once.</Callout>
    </HandOverDialog>
  );
}
