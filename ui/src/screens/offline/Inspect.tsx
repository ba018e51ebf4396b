import { skipToken, useQuery } from "@tanstack/react-query";
import { FolderOpen, ScanSearch } from "lucide-react";
import { useState } from "react";
import { api, type Picked } from "@/api";
import { Button } from "@/components/Button";
import { EmptyState } from "@/components/EmptyState";
import { Field } from "@/components/Field";
import { Skeleton } from "@/components/Skeleton";
import { Textarea } from "@/components/Textarea";
import { toAppError } from "@/lib/errors";
import { toast } from "@/lib/toast";
import { useDebounced } from "@/lib/useDebounced";
import { InspectionReport } from "./InspectionReport";

export function Inspect() {
  const [typed, setTyped] = useState("");
  const [file, setFile] = useState<Picked | null>(null);
  const text = useDebounced(typed.trim(), 200);
  const source = file ?? text;
  const inspection = useQuery({
    queryKey: ["inspection", source],
    queryFn: file ? () => api.inspectOfflineKeyFile(file) : text ? () => api.inspectOfflineKey(text) : skipToken,
    gcTime: 0,
  });
  const failure = inspection.error ? toAppError(inspection.error).message : undefined;

  async function open() {
    const picked = await api.pickFile("offline_key");
    if (!picked) return;
    setTyped("");
    setFile(picked);
  }

  return (
    <>
      <div className="flex items-start gap-2">
        <Field
          label="Offline key"
          className="flex-1"
          hint={file ? `Showing ${file.name}.` : "Line breaks and quoting from an email do no harm."}
          error={failure && file ? `${file.name}: ${failure}` : failure}
        >
          <Textarea
            mono
            placeholder="Paste a key"
            className="break-all"
            value={typed}
            onChange={(event) => {
              setFile(null);
              setTyped(event.target.value);
            }}
          />
        </Field>
        <Button icon={FolderOpen} className="mt-6" onClick={() => void open().catch(toast.error)}>
          Open file…
        </Button>
      </div>
      {inspection.isSuccess && <InspectionReport inspection={inspection.data} />}
      {inspection.isLoading && <Skeleton lines={5} />}
      {!source && (
        <EmptyState icon={ScanSearch} title="See what a customer’s key says">
          Its claims, who signed it, whether it works today, and whether its license has changed since.
        </EmptyState>
      )}
    </>
  );
}
