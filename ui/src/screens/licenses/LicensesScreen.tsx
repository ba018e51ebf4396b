import { Outlet } from "@tanstack/react-router";
import { ListFilter } from "lucide-react";
import { useRef, useState } from "react";
import { api, type SortOrder } from "@/api";
import { ErrorState } from "@/components/ErrorState";
import { IconButton } from "@/components/IconButton";
import { Grid } from "@/components/list/Grid";
import { SearchBox } from "@/components/list/SearchBox";
import { useCursor } from "@/components/list/useCursor";
import { Skeleton } from "@/components/Skeleton";
import { cn } from "@/lib/cn";
import { useHotkey } from "@/lib/hotkeys";
import { toast } from "@/lib/toast";
import { BulkBar } from "@/screens/bulk/BulkBar";
import { useMay } from "@/shell/workspace";
import { NARROW, WIDE } from "./columns";
import { FilterBar } from "./FilterBar";
import { ListHeader } from "./ListHeader";
import { NoLicenses } from "./NoLicenses";
import { useLicenseList } from "./useLicenseList";
import { useListAddress } from "./useListAddress";
import { useSelection } from "./useSelection";

export function LicensesScreen() {
  const { search, filter, order, openId, open, close, change, clear } = useListAddress();
  const list = useLicenseList(filter, order);
  const cursor = useCursor(list, openId);
  const selection = useSelection(filter, list);
  const mayEdit = useMay("edit_licenses");
  const grid = useRef<HTMLDivElement>(null);
  const [unfolded, setUnfolded] = useState(false);
  const narrow = openId !== undefined;
  const { pages, rows, total } = list;
  const onOrder = ({ by, reversed }: SortOrder) => change({ sort: by === "newest" ? undefined : by, reversed });

  useHotkey("mod+a", selection.selectAll, { enabled: mayEdit, whileTyping: false });
  useHotkey("escape", () => {
    if (selection.count > 0) selection.clear();
    else close();
    grid.current?.focus();
  });

  // Enter can come before the rows for the last key typed, and must not open one of the rows before them.
  async function openMatch(text: string) {
    const behind = text !== (filter.search ?? "") || list.behind;
    const query = { filter: { ...filter, search: text }, order, after: null, limit: 1 };
    const row = behind ? (await api.listLicenses(query)).rows[0] : cursor.row;
    if (!row) return;
    open(row.id, { search: text });
    grid.current?.focus();
  }

  return (
    <div className="flex min-h-0 flex-1">
      <section
        aria-label="License list"
        className={cn(
          "group flex min-w-0 flex-col",
          narrow ? "w-[clamp(20rem,34%,30rem)] shrink-0 border-r" : "flex-1",
        )}
      >
        {selection.count > 0 ? (
          <BulkBar selection={selection} narrow={narrow} />
        ) : (
          <ListHeader filter={filter} total={total} narrow={narrow} />
        )}
        <div className="flex shrink-0 flex-col gap-2 border-b px-5 py-2.5">
          <div className="flex gap-2">
            <SearchBox
              label="Search licenses"
              placeholder={
                narrow
                  ? "Key, email, name, domain"
                  : "Key, email, name, domain, order id or note; former emails and replaced keys too"
              }
              value={search.search ?? ""}
              onChange={(text) => change({ search: text })}
              onStep={(by) => cursor.moveTo(cursor.index + by)}
              onEnter={(text) => void openMatch(text).catch(toast.error)}
              onLeave={() => grid.current?.focus()}
            />
            {narrow && (
              <IconButton
                icon={ListFilter}
                label="Show filters"
                aria-expanded={unfolded}
                onClick={() => setUnfolded(!unfolded)}
              />
            )}
          </div>
          <FilterBar search={search} folded={narrow && !unfolded} onChange={change} />
        </div>
        {pages.isPending && <Skeleton lines={10} className="gap-8 p-5" />}
        {pages.isSuccess && rows.length === 0 && <NoLicenses filter={filter} onClear={clear} />}
        {rows.length > 0 && (
          <Grid
            ref={grid}
            label="Licenses"
            columns={narrow ? NARROW : WIDE}
            {...{ list, cursor, openId }}
            selection={mayEdit ? selection : undefined}
            sorting={{ order, onOrder }}
            onOpen={open}
          />
        )}
        {pages.isError && (
          <ErrorState title="The licenses could not be listed" error={pages.error} onRetry={pages.refetch} />
        )}
      </section>
      <Outlet />
    </div>
  );
}
