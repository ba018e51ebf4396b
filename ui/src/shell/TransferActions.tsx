import { useNavigate, useSearch } from "@tanstack/react-router";
import { FileDown, FileUp } from "lucide-react";
import { useState } from "react";
import { useFileDrop } from "@/api";
import { ExportLicensesDialog, ExportOrdersDialog } from "@/screens/export/ExportDialog";
import { fromSearch } from "@/screens/licenses/filterSearch";
import { OfferActions, type Action } from "./actions";
import { useDenied } from "./workspace";

/** Import and export from any screen. On the license list, an export follows its filter. */
export function TransferActions() {
  const navigate = useNavigate();
  const { filter } = fromSearch(useSearch({ strict: false }));
  const denied = useDenied("administer");
  const [exporting, setExporting] = useState<"licenses" | "orders" | null>(null);
  const close = () => setExporting(null);

  useFileDrop((file) => {
    // Leaving the screen would throw away what was typed in a dialog.
    if (!document.querySelector("[role=dialog]")) void navigate({ to: "/import", search: file });
  });

  const keywords = "csv xlsx json excel spreadsheet file";
  const actions: Action[] = [
    {
      label: "Import licenses",
      icon: FileUp,
      menu: "import",
      keywords,
      denied,
      onSelect: () => void navigate({ to: "/import" }),
    },
    { label: "Export licenses", icon: FileDown, menu: "export", keywords, onSelect: () => setExporting("licenses") },
    { label: "Export orders", icon: FileDown, keywords, onSelect: () => setExporting("orders") },
  ];
  return (
    <>
      <OfferActions heading="Files" actions={actions} />
      {exporting === "licenses" && <ExportLicensesDialog filter={filter} onClose={close} />}
      {exporting === "orders" && <ExportOrdersDialog onClose={close} />}
    </>
  );
}
