import { api } from "@/api";
import { toast } from "@/lib/toast";
import type { Open } from "./task";

export async function chooseCatalogFile(open: Open): Promise<void> {
  try {
    const file = await api.pickFile("catalog");
    if (file) open({ type: "file", name: file.name, text: await api.readCatalogFile(file) });
  } catch (thrown) {
    toast.error(thrown);
  }
}

export async function exportCatalog(): Promise<void> {
  try {
    const file = await api.pickSaveFile("catalog", "catalog.toml");
    if (!file) return;
    await api.exportCatalog(file);
    toast.success("Exported the catalog", { description: file.name });
  } catch (thrown) {
    toast.error(thrown);
  }
}
