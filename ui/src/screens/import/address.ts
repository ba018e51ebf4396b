import type { Picked } from "@/api";

/** The chosen file lives in the address, so that a drop on any screen can lead here. */
export function parseImportSearch({ handle, name }: Record<string, unknown>): Partial<Picked> {
  const named = typeof name === "string" || typeof name === "number";
  return typeof handle === "number" && named ? { handle, name: String(name) } : {};
}
