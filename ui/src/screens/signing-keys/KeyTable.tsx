import { Ellipsis } from "lucide-react";
import type { SigningKeyView } from "@/api";
import { Badge } from "@/components/Badge";
import { IconButton } from "@/components/IconButton";
import { Menu } from "@/components/Menu";
import { Table, type Column } from "@/components/Table";
import { formatDate } from "@/lib/dates";
import { formatCount } from "@/lib/words";
import { useDenied } from "@/shell/workspace";
import { useCustody } from "./keys";
import { StageBadge, STAGES } from "./StageBadge";

export type KeyAction = "activate" | "compromise" | "leak";

const describe = (activeIsMissing: boolean): Column<SigningKeyView>[] => [
  {
    header: "Key",
    cell: (key) => (
      <div className="py-1">
        <code>{key.kid}</code>
        <p className="text-xs text-muted">{STAGES[key.stage].meaning}</p>
      </div>
    ),
  },
  { header: "Stage", width: "8.5rem", cell: (key) => <StageBadge stage={key.stage} /> },
  {
    header: "Private key",
    width: "11.5rem",
    cell: (key) =>
      activeIsMissing && key.stage === "active" ? <Badge tone="danger">Missing</Badge> : <Whereabouts of={key} />,
  },
  { header: "Added", width: "7rem", cell: (key) => formatDate(key.created_at) },
  { header: "Signed", width: "4.5rem", align: "right", cell: (key) => formatCount(key.signed) },
];

function Whereabouts({ of: key }: { of: SigningKeyView }) {
  if (!key.held_here) return <span className="text-muted">On another desk</span>;
  if (key.backed_up) return "This desk, backed up";
  return (
    <span className="flex items-center gap-2">
      This desk {key.stage !== "compromised" && <Badge tone="warning">No backup</Badge>}
    </span>
  );
}

interface KeyTableProps {
  keys: readonly SigningKeyView[];
  onAction: (action: KeyAction, key: SigningKeyView) => void;
}

export function KeyTable({ keys, onAction }: KeyTableProps) {
  const denied = useDenied("administer");
  const columns = describe(useCustody(keys).data?.state === "missing");
  const actions = (key: SigningKeyView) => (
    <Menu
      trigger={<IconButton size="sm" icon={Ellipsis} label={`Actions for key ${key.kid}`} />}
      items={
        key.stage === "compromised"
          ? [{ label: "What it signed, and next steps", denied, onSelect: () => onAction("leak", key) }]
          : [
              key.stage !== "active" && { label: "Put to use…", denied, onSelect: () => onAction("activate", key) },
              { label: "Mark as compromised…", danger: true, denied, onSelect: () => onAction("compromise", key) },
            ]
      }
    />
  );
  return (
    <Table
      label="Signing keys"
      columns={[...columns, { header: "Actions", hideHeader: true, width: "3rem", cell: actions }]}
      rows={[...keys].reverse()}
      rowKey={(key) => key.kid}
    />
  );
}
