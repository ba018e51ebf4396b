import type { LinkProps } from "@tanstack/react-router";
import {
  Boxes,
  ChartColumn,
  Code,
  FileKey,
  History,
  KeyRound,
  LayoutDashboard,
  Package,
  RefreshCw,
  Settings,
  ShieldCheck,
  Stethoscope,
  Users,
  type LucideIcon,
} from "lucide-react";
import type { MenuAction } from "@/api";

export interface Place {
  to: NonNullable<LinkProps["to"]>;
  label: string;
  icon: LucideIcon;
  hotkey?: string;
  /** The native menu's item for it. */
  menu?: MenuAction;
  /** Other words that find it in the palette. */
  keywords?: string;
  /** What waits there for someone to act. */
  count?: "review" | "signing";
}

/** The sidebar's groups. The palette, the shortcuts and their sheet all follow this list. */
export const PLACE_GROUPS: readonly (readonly Place[])[] = [
  [
    { to: "/", label: "Overview", icon: LayoutDashboard, hotkey: "mod+1", menu: "overview", keywords: "home charts" },
    { to: "/licenses", label: "Licenses", icon: KeyRound, hotkey: "mod+2", menu: "licenses", keywords: "keys" },
    {
      to: "/customers",
      label: "Customers",
      icon: Users,
      hotkey: "mod+0",
      menu: "customers",
      keywords: "people merge transfer notes",
    },
    { to: "/diagnose", label: "Diagnose", icon: Stethoscope, hotkey: "mod+3", menu: "diagnose", keywords: "check why" },
    { to: "/catalog", label: "Catalog", icon: Boxes, hotkey: "mod+4", menu: "catalog", keywords: "tiers products" },
    {
      to: "/business",
      label: "Business",
      icon: ChartColumn,
      hotkey: "mod+b",
      menu: "business",
      keywords: "revenue renewals conversion figures",
    },
  ],
  [
    {
      to: "/offline",
      label: "Offline keys",
      icon: FileKey,
      hotkey: "mod+5",
      menu: "offline_keys",
      keywords: "inspect queue requests",
      count: "signing",
    },
    {
      to: "/signing-keys",
      label: "Signing keys",
      icon: ShieldCheck,
      hotkey: "mod+6",
      menu: "signing_keys",
      keywords: "rotate public",
    },
    { to: "/embed", label: "Embed", icon: Code, keywords: "public keys address snippet client integrate" },
  ],
  [
    { to: "/history", label: "History", icon: History, hotkey: "mod+7", menu: "history", keywords: "audit log undo" },
    {
      to: "/sync",
      label: "Sync",
      icon: RefreshCw,
      hotkey: "mod+8",
      menu: "sync",
      keywords: "review conflicts",
      count: "review",
    },
    {
      to: "/releases",
      label: "Releases",
      icon: Package,
      hotkey: "mod+9",
      menu: "releases",
      keywords: "updates packages feed joomla plugin gitea",
    },
    {
      to: "/settings",
      label: "Settings",
      icon: Settings,
      hotkey: "mod+,",
      menu: "settings",
      keywords:
        "server restore tokens webhooks notices mail smtp deliveries stripe customer page development sites staging",
    },
  ],
];

export const PLACES = PLACE_GROUPS.flat();
