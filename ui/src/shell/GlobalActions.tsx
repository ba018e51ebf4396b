import { useNavigate } from "@tanstack/react-router";
import { Archive, BookOpen, Keyboard, Plus, RefreshCw } from "lucide-react";
import { api, useMenu, useServer } from "@/api";
import { useHotkey } from "@/lib/hotkeys";
import { toast, toastStore } from "@/lib/toast";
import { plural } from "@/lib/words";
import { useIssue } from "@/screens/issue/IssueProvider";
import { backUpWorkspace } from "@/screens/settings/backup";
import { OfferActions, offeredActions, runAction, type Action } from "./actions";
import { PLACES } from "./places";
import { useDenied } from "./workspace";

interface GlobalActionsProps {
  onPalette: () => void;
  onShortcuts: () => void;
}

/** What can be done from any screen, by palette, shortcut or native menu. */
export function GlobalActions({ onPalette, onShortcuts }: GlobalActionsProps) {
  const navigate = useNavigate();
  const issue = useIssue();
  const denied = useDenied("edit_licenses");
  const connected = Boolean(useServer());

  const actions: Action[] = [
    {
      label: "Issue a license",
      icon: Plus,
      hotkey: "mod+n",
      menu: "issue_license",
      keywords: "new create",
      denied,
      onSelect: () => issue?.(),
    },
    {
      label: "Sync now",
      icon: RefreshCw,
      hotkey: "mod+r",
      menu: "sync_now",
      onSelect: () => void (connected ? syncNow() : navigate({ to: "/sync" })),
    },
    {
      label: "Back up the workspace",
      icon: Archive,
      menu: "back_up",
      keywords: "backup",
      onSelect: () => void backUpWorkspace(),
    },
    {
      label: "Keyboard shortcuts",
      icon: Keyboard,
      hotkey: "?",
      menu: "shortcuts",
      keywords: "help",
      onSelect: onShortcuts,
    },
    {
      label: "Keydesk manual",
      icon: BookOpen,
      hotkey: "f1",
      menu: "manual",
      keywords: "help docs guide",
      onSelect: () => void navigate({ to: "/manual/$", params: { _splat: "" } }),
    },
  ];
  const places = PLACES.map((place): Action => ({ ...place, onSelect: () => void navigate({ to: place.to }) }));

  useHotkey("mod+k", onPalette);
  useHotkey("mod+z", undoLatest, { whileTyping: false });
  useHotkey("/", () => {
    const box = document.querySelector<HTMLInputElement>("main input[type=search]");
    box?.focus();
    box?.select();
    if (!box) onPalette();
  });
  useMenu((chosen) => {
    // Leaving the screen would throw away what was typed in a dialog.
    if (document.querySelector("[role=dialog]")) return;
    const action = offeredActions()
      .flatMap((group) => group.actions)
      .find(({ menu }) => menu === chosen);
    if (chosen === "palette") onPalette();
    else if (action) runAction(action);
  });

  return (
    <>
      <OfferActions heading="Actions" actions={actions} />
      <OfferActions heading="Go to" actions={places} />
    </>
  );
}

async function syncNow(): Promise<void> {
  try {
    const { refused, lost } = await api.syncNow();
    const toReview = refused + lost;
    toast.success("Synced", { description: toReview > 0 ? `${plural(toReview, "change")} to review` : undefined });
  } catch (thrown) {
    toast.error(thrown);
  }
}

/** Only while its offer is on screen: a stray press must not reverse something from an hour ago. */
function undoLatest(): void {
  const offer = toastStore.current().findLast(({ action }) => action?.label === "Undo");
  if (!offer) return;
  toastStore.dismiss(offer.id);
  void offer.action?.run();
}
