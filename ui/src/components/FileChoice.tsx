import { FolderOpen } from "lucide-react";
import { api, type FileKind, type Picked } from "@/api";
import { toast } from "@/lib/toast";
import { Button } from "./Button";
import { Truncate } from "./Truncate";

interface FileChoiceProps {
  label: string;
  kind: FileKind;
  file: Picked | null;
  onChange: (file: Picked) => void;
}

export function FileChoice({ label, kind, file, onChange }: FileChoiceProps) {
  const choose = () => api.pickFile(kind).then((picked) => picked && onChange(picked), toast.error);
  return (
    <fieldset className="min-w-0">
      <legend className="mb-1 font-medium">{label}</legend>
      <div className="flex items-center gap-3">
        <Button icon={FolderOpen} onClick={() => void choose()}>
          Choose file…
        </Button>
        <Truncate className={file ? undefined : "text-muted"}>{file?.name ?? "No file chosen"}</Truncate>
      </div>
    </fieldset>
  );
}
