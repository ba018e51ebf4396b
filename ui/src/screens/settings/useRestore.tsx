import { useState } from "react";
import { api, type Picked } from "@/api";
import { toast } from "@/lib/toast";
import { RestoreDialog } from "./RestoreDialog";

/** `choose` asks for a backup; `dialog` then confirms restoring it. `replaces` says that there is data here now. */
export function useRestore({ replaces }: { replaces: boolean }) {
  const [file, setFile] = useState<Picked | null>(null);
  return {
    choose: () => void api.pickFile("backup").then(setFile, toast.error),
    dialog: file && <RestoreDialog file={file} replaces={replaces} onClose={() => setFile(null)} />,
  };
}
