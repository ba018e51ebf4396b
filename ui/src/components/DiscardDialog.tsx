import { Button } from "./Button";
import { DialogFooter, DialogFrame } from "./DialogFrame";

/** Enter and Escape both keep what was typed, so that a second hasty press loses nothing. */
export function DiscardDialog({ onKeep, onDiscard }: { onKeep: () => void; onDiscard: () => void }) {
  return (
    <DialogFrame size="sm" title="Discard what you typed?" onClose={onKeep}>
      <p className="px-5 pb-4 text-muted">Nothing in this form has been saved.</p>
      <DialogFooter>
        <Button onClick={onDiscard}>Discard</Button>
        <Button autoFocus variant="primary" onClick={onKeep}>
          Keep editing
        </Button>
      </DialogFooter>
    </DialogFrame>
  );
}
