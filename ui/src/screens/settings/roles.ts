import type { Role } from "@/api";

export const ROLES: Record<Role, { label: string; may: string }> = {
  viewer: { label: "Viewer", may: "read, with keys masked" },
  support: { label: "Support", may: "issue and change licenses" },
  admin: { label: "Admin", may: "do everything" },
  shop: { label: "Shop", may: "take orders, but not sync" },
};
