import { Puzzle } from "lucide-react";
import { useState } from "react";
import { Button } from "@/components/Button";
import { PluginDialog } from "./PluginDialog";

export function PluginButton() {
  const [exporting, setExporting] = useState(false);
  return (
    <>
      <Button icon={Puzzle} onClick={() => setExporting(true)}>
        Export Joomla plugin…
      </Button>
      {exporting && <PluginDialog onClose={() => setExporting(false)} />}
    </>
  );
}
