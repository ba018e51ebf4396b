import { FileDown, Plus } from "lucide-react";
import { useState } from "react";
import type { LicenseFilter } from "@/api";
import { Button } from "@/components/Button";
import { IconButton } from "@/components/IconButton";
import { PageHeader } from "@/components/PageHeader";
import { formatCount } from "@/lib/words";
import { ExportLicensesDialog } from "@/screens/export/ExportDialog";
import { ImportButton } from "@/screens/import/ImportButton";
import { useIssue } from "@/screens/issue/IssueProvider";
import { useDenied } from "@/shell/workspace";

export function ListHeader({ filter, total, narrow }: { filter: LicenseFilter; total?: number; narrow: boolean }) {
  const [exporting, setExporting] = useState(false);
  const issue = useIssue();
  const button = { icon: Plus, denied: useDenied("edit_licenses"), onClick: () => issue?.() };
  const action = narrow ? (
    <IconButton {...button} variant="secondary" label="Issue license" hotkey="mod+n" />
  ) : (
    <Button {...button} variant="primary">
      Issue license
    </Button>
  );
  const count = <span role="status">{total !== undefined && formatCount(total)}</span>;
  const exportButton = { icon: FileDown, variant: "ghost", onClick: () => setExporting(true) } as const;
  const actions = (
    <>
      {!narrow && <ImportButton variant="ghost">Import</ImportButton>}
      {narrow ? <IconButton {...exportButton} label="Export" /> : <Button {...exportButton}>Export</Button>}
      {action}
    </>
  );
  return (
    <>
      <PageHeader title="Licenses" meta={count} actions={actions} />
      {exporting && <ExportLicensesDialog filter={filter} onClose={() => setExporting(false)} />}
    </>
  );
}
