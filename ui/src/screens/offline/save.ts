import { api, type FileKind, type Picked, type OfflineKeyView } from "@/api";
import { toast } from "@/lib/toast";

type Savable = Pick<OfflineKeyView, "id" | "file_name">;

async function save(kind: FileKind, name: string, write: (file: Picked) => Promise<unknown>): Promise<void> {
  try {
    const file = await api.pickSaveFile(kind, name);
    if (!file) return;
    await write(file);
    toast.success(`Saved ${file.name}`);
  } catch (thrown) {
    toast.error(thrown);
  }
}

export function saveToken({ id, file_name }: Savable): void {
  void save("offline_key", file_name, (file) => api.saveOfflineKey(id, file));
}

export function saveQrCode({ id, file_name }: Savable): void {
  void save("qr_code", file_name.replace(/\.lic$/, ".svg"), (file) => api.saveOfflineKeyQr(id, file));
}
