import { createContext, useContext } from "react";
import { ROLES, type Permission, type WorkspaceInfo } from "@/api";

export const WorkspaceContext = createContext<WorkspaceInfo | null>(null);

export function useWorkspace(): WorkspaceInfo {
  const info = useContext(WorkspaceContext);
  if (!info) throw new Error("useWorkspace is for screens inside an open workspace");
  return info;
}

/** The server enforces roles; the window only spares a refusal. */
export function useMay(permission: Permission): boolean {
  return useWorkspace().permissions.includes(permission);
}

/** "Only support or an admin may do this." A shop's token opens no desk, so it is not named. */
export function whoMay(permission: Permission): string {
  const roles = ROLES.filter(([role, held]) => role !== "shop" && held.some((each) => each === permission));
  return `Only ${roles.map(([role]) => (role === "admin" ? "an admin" : role)).join(" or ")} may do this.`;
}

/** Who may, where this desk's role may not; for the `denied` of a button, a menu item or an action. */
export function useDenied(permission: Permission): string | undefined {
  return useMay(permission) ? undefined : whoMay(permission);
}
