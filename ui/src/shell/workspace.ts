import { createContext, useContext } from "react";
import type { Permission, WorkspaceInfo } from "@/api";

export const WorkspaceContext = createContext<WorkspaceInfo | null>(null);

export function useWorkspace(): WorkspaceInfo {
  const info = useContext(WorkspaceContext);
  if (!info) throw new Error("useWorkspace is for screens inside an open workspace");
  return info;
}

/** The server enforces roles; the window only hides what it would refuse. */
export function useMay(permission: Permission): boolean {
  return useWorkspace().permissions.includes(permission);
}
