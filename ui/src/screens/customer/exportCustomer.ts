import { api, type CustomerId } from "@/api";
import { toDateInput } from "@/lib/dates";
import { toast } from "@/lib/toast";

/** Asks where to save, saves, and says how it went. */
export async function exportCustomer(id: CustomerId): Promise<void> {
  try {
    const file = await api.pickSaveFile("json", `customer-${toDateInput(new Date().toISOString())}.json`);
    if (!file) return;
    await api.exportCustomer(id, file);
    toast.success("Exported all that is held on this customer", { description: file.name });
  } catch (thrown) {
    toast.error(thrown);
  }
}
