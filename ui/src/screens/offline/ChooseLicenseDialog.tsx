import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Command } from "cmdk";
import { useState } from "react";
import { api, type LicenseId } from "@/api";
import { Button } from "@/components/Button";
import { Dialog } from "@/components/Dialog";
import { Loaded } from "@/components/Loaded";
import { StatusBadge } from "@/components/StatusBadge";
import { Truncate } from "@/components/Truncate";

export function ChooseLicenseDialog({ onChoose, onClose }: { onChoose: (id: LicenseId) => void; onClose: () => void }) {
  const [search, setSearch] = useState("");
  const [marked, setMarked] = useState("");
  const found = useQuery({
    queryKey: ["license-choices", search],
    queryFn: () =>
      api.listLicenses({ filter: { search }, order: { by: "newest", reversed: false }, after: null, limit: 7 }),
    placeholderData: keepPreviousData,
  });
  const rows = found.data?.rows ?? [];

  return (
    <Dialog title="Choose a license" onClose={onClose} footer={<Button onClick={onClose}>Cancel</Button>}>
      <Command
        label="Find a license"
        shouldFilter={false}
        value={(rows.find((row) => row.id === marked) ?? rows[0])?.id ?? ""}
        onValueChange={setMarked}
        className="flex flex-col gap-2"
      >
        <Command.Input
          value={search}
          onValueChange={setSearch}
          placeholder="Key, email, name, domain or order id"
          className="control h-8"
        />
        <Command.List label="Licenses" hidden={rows.length === 0}>
          {rows.map((row) => (
            <Command.Item
              key={row.id}
              value={row.id}
              // Enter must not take a row that is left over from the previous search.
              onSelect={() => found.isPlaceholderData || onChoose(row.id)}
              className="flex cursor-default items-center gap-3 rounded-md px-2.5 py-1.5 data-[selected=true]:bg-hover"
            >
              <span className="min-w-0 flex-1">
                <Truncate className="font-medium">{row.customer}</Truncate>
                <Truncate className="text-xs text-muted">{`${row.tier_name} · ${row.masked_key}`}</Truncate>
              </span>
              <StatusBadge status={row.status} />
            </Command.Item>
          ))}
        </Command.List>
      </Command>
      <Loaded query={found}>
        {({ next }) =>
          rows.length === 0 ? (
            <p className="py-4 text-center text-muted">{search ? "No license matches." : "Issue a license first."}</p>
          ) : (
            next && <p className="px-2.5 text-xs text-muted">There are more. Type to narrow the list.</p>
          )
        }
      </Loaded>
    </Dialog>
  );
}
