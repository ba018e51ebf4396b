import { useQuery } from "@tanstack/react-query";
import { Outlet } from "@tanstack/react-router";
import { useState } from "react";
import { queries } from "@/api";
import { IssueProvider } from "@/screens/issue/IssueProvider";
import { CopyRemovedScreen } from "@/screens/sync/CopyRemovedScreen";
import { Banners } from "./Banners";
import { GlobalActions } from "./GlobalActions";
import { Palette } from "./palette/Palette";
import { ShortcutsDialog } from "./ShortcutsDialog";
import { Sidebar } from "./Sidebar";
import { TransferActions } from "./TransferActions";

export function Shell() {
  const [overlay, setOverlay] = useState<"palette" | "shortcuts" | null>(null);
  const close = () => setOverlay(null);
  const { data: removed } = useQuery({ ...queries.syncStatus, select: ({ revocation }) => revocation?.removed_copy });
  if (removed) return <CopyRemovedScreen />;
  return (
    <IssueProvider>
      <div className="flex h-full">
        <Sidebar onFind={() => setOverlay("palette")} />
        <div className="flex min-w-0 flex-1 flex-col">
          <Banners />
          <main className="flex min-h-0 flex-1 flex-col">
            <Outlet />
          </main>
        </div>
      </div>
      <GlobalActions onPalette={() => setOverlay("palette")} onShortcuts={() => setOverlay("shortcuts")} />
      <TransferActions />
      {overlay === "palette" && <Palette onClose={close} />}
      {overlay === "shortcuts" && <ShortcutsDialog onClose={close} />}
    </IssueProvider>
  );
}
