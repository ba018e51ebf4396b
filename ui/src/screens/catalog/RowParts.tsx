import { Link } from "@tanstack/react-router";
import { ArchiveRestore, CopyPlus, Ellipsis, Pencil, Trash2 } from "lucide-react";
import type { CatalogEdit, FullProduct, FullTier, LicenseFilter } from "@/api";
import { Badge } from "@/components/Badge";
import { Button } from "@/components/Button";
import { Menu } from "@/components/Menu";
import { Truncate } from "@/components/Truncate";
import { formatCount, plural } from "@/lib/words";
import { useDenied, useMay } from "@/shell/workspace";
import { toSearch } from "../licenses/filterSearch";
import type { Open, Task } from "./task";

type Item = FullTier | FullProduct;

const editorOf = (item: Item): Task =>
  "key" in item ? { type: "tier", tier: item } : { type: "product", product: item };

function editOf(item: Item, change: { archived: false } | null): CatalogEdit {
  return "key" in item
    ? { type: "tier", was: item, now: change && { ...item, ...change } }
    : { type: "product", was: item, now: change && { ...item, ...change } };
}

/** Opens the editor, for those who may use it. */
export function ItemName({ item, open }: { item: Item; open: Open }) {
  const name = <Truncate>{item.name}</Truncate>;
  if (!useMay("administer")) return name;
  return (
    <button
      type="button"
      aria-label={`Edit ${"key" in item ? "tier" : "product"} ${item.name}`}
      className="max-w-full min-w-0 cursor-pointer rounded-xs align-top hover:text-accent-fg hover:underline"
      onClick={() => open(editorOf(item))}
    >
      {name}
    </button>
  );
}

export function NameCell({ item, open }: { item: Item; open: Open }) {
  return (
    <div className="flex items-center gap-2 font-medium">
      <ItemName item={item} open={open} />
      {"trial" in item && item.trial && <Badge tone="info">Trial</Badge>}
      {item.archived && <Badge>Archived</Badge>}
    </div>
  );
}

export function LicenseCount({ name, count, filter }: { name: string; count: number; filter: LicenseFilter }) {
  if (count === 0) return <span className="text-muted">0</span>;
  return (
    <Link to="/licenses" search={toSearch(filter)} aria-label={`${name}: ${plural(count, "license")}`} className="link">
      {formatCount(count)}
    </Link>
  );
}

export function ItemMenu({ item, open }: { item: Item; open: Open }) {
  const denied = useDenied("administer");
  const remove = () =>
    open({
      type: "confirm",
      title: `Delete ${item.name}?`,
      description: "If it is in use, it is archived instead: no longer offered, and kept by whoever has it.",
      confirmLabel: "Delete",
      danger: true,
      edit: editOf(item, null),
    });
  const restore = () =>
    open({
      type: "confirm",
      title: `Offer ${item.name} again?`,
      confirmLabel: "Restore",
      edit: editOf(item, { archived: false }),
    });
  return (
    <Menu
      trigger={
        <Button
          variant="ghost"
          size="sm"
          icon={Ellipsis}
          aria-label={`Actions for ${item.name}`}
          className="w-6 px-0 align-middle"
        />
      }
      items={[
        { label: "Edit…", icon: Pencil, denied, onSelect: () => open(editorOf(item)) },
        "key" in item && {
          label: "Duplicate…",
          icon: CopyPlus,
          denied,
          onSelect: () => open({ type: "tier", copyOf: item }),
        },
        item.archived && { label: "Restore…", icon: ArchiveRestore, denied, onSelect: restore },
        { label: "Delete…", icon: Trash2, danger: true, denied, onSelect: remove },
      ]}
    />
  );
}
