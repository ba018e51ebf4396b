import { useMutation } from "@tanstack/react-query";
import { Download } from "lucide-react";
import { api } from "@/api";
import { Button } from "@/components/Button";
import { toast } from "@/lib/toast";
import type { Draft } from "./options";

export function SaveRefused({ file, options }: Pick<Draft, "file" | "options">) {
  const save = useMutation({
    mutationFn: async () => {
      const to = await api.pickSaveFile("csv", `${file.name.replace(/\.\w+$/, "")}-refused.csv`);
      if (!to) return;
      await api.saveRefusedRows(file, options, to);
      toast.success("Saved the refused rows", { description: `Fix them in ${to.name}, then import that file.` });
    },
    onError: (error) => toast.error(error),
  });
  return (
    <Button icon={Download} busy={save.isPending} onClick={() => save.mutate()}>
      Save refused rows…
    </Button>
  );
}
