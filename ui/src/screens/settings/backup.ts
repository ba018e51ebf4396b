import { api } from "@/api";
import { toDateInput } from "@/lib/dates";
import { toast } from "@/lib/toast";

/** Asks where to save, saves, and says how it went. */
export async function backUpWorkspace(passphrase: string | null = null): Promise<void> {
  try {
    const file = await api.pickSaveFile("backup", `keydesk-${toDateInput(new Date().toISOString())}.keydesk`);
    if (!file) return;
    await api.backUpWorkspace(file, passphrase);
    toast.success("Backed up the workspace", { description: file.name });
  } catch (thrown) {
    toast.error(thrown);
  }
}
