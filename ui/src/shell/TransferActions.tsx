import { useNavigate, useSearch } from "@tanstack/react-router";
import { FileDown, FileUp } from "lucide-react";
import { useState } from "react";
import { useFileDrop } from "@/api";
import { ExportLicensesDialog } from "@/screens/export/ExportDialog";
import { fromSearch } from "@/screens/licenses/filterSearch";
import { OfferActions, type Action } from "./actions";
import { useMay } from "./workspace";

/** Import and export from any screen. On the license list, an export follows its filter. */
export function TransferActions() {
  const navigate = useNavigate();
  const { filter } = fromSearch(useSearch({ strict: false }));
  const admin = useMay("administer");
  const [exporting, setExporting] = useState(false);

  useFileDrop((file) => {
    // Leaving the screen would throw away what was typed in a dialog.
    if (!document.querySelector("[role=dialog]")) void navigate({ to: "/import", search: file });
  });

  const keywords = "csv xlsx json excel spreadsheet file";
  const actions: Action[] = [
    { label: "Export licenses", icon: FileDown, menu: "export", keywords, onSelect: () => setExporting(true) },
  ];
  if (admin) {
    const onSelect = () => void navigate({ to: "/import" });
    actions.unshift({ label: "Import licenses", icon: FileUp, menu: "import", keywords, onSelect });
  }
  return (
    <>
      <OfferActions heading="Files" actions={actions} />
      {exporting && <ExportLicensesDialog filter={filter} onClose={() => setExporting(false)} />}
    </>
  );
}
