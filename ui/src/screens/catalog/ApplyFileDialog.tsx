import { useState } from "react";
import { Button } from "@/components/Button";
import { Checkbox } from "@/components/Checkbox";
import { ConfirmDialog } from "./ConfirmDialog";
import { chooseCatalogFile } from "./files";
import type { Open } from "./task";

interface ApplyFileDialogProps {
  name: string;
  text: string;
  open: Open;
  onClose: () => void;
}

export function ApplyFileDialog({ name, text, open, onClose }: ApplyFileDialogProps) {
  const [prune, setPrune] = useState(false);
  return (
    <ConfirmDialog
      title="Apply a catalog file"
      description={name}
      confirmLabel="Apply"
      edit={{ type: "file", text, prune }}
      footerStart={<Button onClick={() => void chooseCatalogFile(open)}>Choose again…</Button>}
      onClose={onClose}
    >
      <Checkbox
        label="Remove what the file does not name"
        hint="Tiers and products that are in use are archived instead."
        checked={prune}
        onChange={(event) => setPrune(event.target.checked)}
      />
    </ConfirmDialog>
  );
}
