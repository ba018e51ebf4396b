import { useQuery } from "@tanstack/react-query";
import { useState, type ReactNode } from "react";
import { useForm } from "react-hook-form";
import { api, useJob, type LicenseFilter, type Subject } from "@/api";
import { Button } from "@/components/Button";
import { FormDialog } from "@/components/FormDialog";
import { JobProgress } from "@/components/JobProgress";
import { RadioCards } from "@/components/RadioCards";
import { toDateInput } from "@/lib/dates";
import { toast } from "@/lib/toast";
import { plural } from "@/lib/words";
import { useMay } from "@/shell/workspace";

const FORMATS = [
  { value: "csv", label: "CSV", description: "For any tool" },
  { value: "xlsx", label: "XLSX", description: "For Excel" },
  { value: "json", label: "JSON", description: "For scripts" },
] as const;

const ROWS: Record<Subject["type"], string> = { licenses: "license", history: "change", orders: "order" };

interface ExportDialogProps {
  subject: Subject;
  description: string;
  footerStart?: ReactNode;
  onClose: () => void;
  children?: ReactNode;
}

function ExportDialog({ subject, description, footerStart, onClose, children }: ExportDialogProps) {
  const form = useForm();
  const job = useJob();
  const [format, setFormat] = useState<(typeof FORMATS)[number]["value"]>("csv");

  async function save() {
    const file = await api.pickSaveFile(format, `${subject.type}-${toDateInput(new Date().toISOString())}.${format}`);
    if (!file) return;
    const { rows } = await job.run((name, progress) => api.exportFile(subject, file, name, progress));
    toast.success(`Exported ${plural(rows, ROWS[subject.type])}`, { description: file.name });
    onClose();
  }

  return (
    <FormDialog
      title={`Export ${subject.type}`}
      submitLabel="Export…"
      onSubmit={save}
      {...{ description, footerStart, form, onClose }}
    >
      <div>
        <RadioCards label="Format" columns={3} options={FORMATS} value={format} onChange={setFormat} />
      </div>
      {children}
      <JobProgress label="Exporting" job={job} />
    </FormDialog>
  );
}

export function ExportLicensesDialog({ filter, onClose }: { filter: LicenseFilter; onClose: () => void }) {
  const { data: count } = useQuery({ queryKey: ["license-count", filter], queryFn: () => api.countLicenses(filter) });
  const wholeKeys = useMay("see_keys");
  const [orders, setOrders] = useState(false);
  if (orders) return <ExportOrdersDialog onClose={onClose} />;
  const toOrders = (
    <Button variant="ghost" className="-ml-3" onClick={() => setOrders(true)}>
      Export orders instead
    </Button>
  );
  const which = Object.keys(filter).length > 0 ? "What matches the list's search and filters" : "The whole list";
  return (
    <ExportDialog
      subject={{ type: "licenses", filter }}
      description={count === undefined ? `${which}.` : `${which}: ${plural(count, "license")}.`}
      footerStart={toOrders}
      onClose={onClose}
    >
      <p className="text-muted">
        {wholeKeys
          ? "The file holds whole keys, so keep it somewhere safe. Keydesk can import any of these formats again."
          : "Keys are masked in the file, as they are in the window."}
      </p>
    </ExportDialog>
  );
}

export function ExportOrdersDialog({ onClose }: { onClose: () => void }) {
  const description = "Every payment, refund and dispute, with its amount and its customer.";
  return <ExportDialog subject={{ type: "orders" }} description={description} onClose={onClose} />;
}

export function ExportHistoryDialog({ search, onClose }: { search: string; onClose: () => void }) {
  return (
    <ExportDialog
      subject={{ type: "history", search: search || null }}
      description={`${search ? "The changes that match your search" : "Every change"}, with who made it, when and why.`}
      onClose={onClose}
    />
  );
}
