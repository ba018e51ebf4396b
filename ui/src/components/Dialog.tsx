import type { ReactNode } from "react";
import { Button } from "./Button";
import { DialogBody, DialogFooter, DialogFrame, type DialogFrameProps } from "./DialogFrame";

export function Dialog({ footer, children, ...frame }: DialogFrameProps & { footer?: ReactNode }) {
  return (
    <DialogFrame {...frame}>
      <DialogBody>{children}</DialogBody>
      <DialogFooter>{footer ?? <Button onClick={frame.onClose}>Done</Button>}</DialogFooter>
    </DialogFrame>
  );
}
