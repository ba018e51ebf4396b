import { Download, Ellipsis, Eye, PenLine, ShieldX } from "lucide-react";
import { useState } from "react";
import { api, type OfflineKeyView } from "@/api";
import { Callout } from "@/components/Callout";
import { DescriptionList } from "@/components/DescriptionList";
import { IconButton } from "@/components/IconButton";
import { Menu } from "@/components/Menu";
import { TypedConfirm } from "@/components/TypedConfirm";
import { formatDateTime } from "@/lib/dates";
import { toast } from "@/lib/toast";
import { useDenied } from "@/shell/workspace";
import { saveToken } from "./save";
import { SignDialog } from "./SignDialog";
import { explainStanding, STANDINGS } from "./StandingBadge";
import { OfflineKeyDialog } from "./OfflineKeyDialog";
import { describeDeployments } from "./offlineKeys";

/** Render `dialog` outside the list: signing or revoking can take a key's row away while its dialog is open. */
export function useOfflineKeyActions() {
  const [denied, readingDenied] = [useDenied("administer"), useDenied("see_keys")];
  const [open, setOpen] = useState<{ Dialog: typeof View; token: OfflineKeyView } | null>(null);
  const sign = (token: OfflineKeyView) => setOpen({ Dialog: SignAgain, token });

  function menu(token: OfflineKeyView) {
    const standing = token.freshness.type;
    const items = [
      { label: "View", icon: Eye, denied: readingDenied, onSelect: () => setOpen({ Dialog: View, token }) },
      { label: "Save .lic file…", icon: Download, denied: readingDenied, onSelect: () => saveToken(token) },
      ["current", "stale"].includes(standing) && {
        label: "Sign again…",
        icon: PenLine,
        denied,
        onSelect: () => sign(token),
      },
      standing !== "revoked" && {
        label: "Revoke…",
        icon: ShieldX,
        danger: true,
        denied,
        onSelect: () => setOpen({ Dialog: Revoke, token }),
      },
    ];
    const label = `Actions for the offline key of ${token.customer}`;
    return <Menu trigger={<IconButton size="sm" icon={Ellipsis} label={label} />} items={items} />;
  }

  return { menu, sign, dialog: open && <open.Dialog token={open.token} onClose={() => setOpen(null)} /> };
}

interface Props {
  token: OfflineKeyView;
  onClose: () => void;
}

function View({ token, onClose }: Props) {
  const { label, tone } = STANDINGS[token.freshness.type];
  const when = token.claims.issued_at ? ` on ${formatDateTime(token.claims.issued_at)}` : "";
  const notice = (
    <Callout tone={tone} title={label}>
      {explainStanding(token.freshness)} Signed by {token.issued_by}
      {when}.
    </Callout>
  );
  return <OfflineKeyDialog title="Offline key" token={token} notice={notice} onClose={onClose} />;
}

function SignAgain({ token: { license, claims, early_add_ons }, onClose }: Props) {
  return (
    <SignDialog license={license} initial={{ deployments: claims.deployments, early_add_ons }} onClose={onClose} />
  );
}

function Revoke({ token, onClose }: Props) {
  async function revoke() {
    await api.revokeOfflineKey(token.id);
    toast.success("Offline key revoked", { description: "Sign a revocation list to carry this to your products." });
    onClose();
  }
  return (
    <TypedConfirm
      size="md"
      title="Revoke this offline key"
      description="It goes on the next revocation list, and works until a product loads that list. Its license, and any earlier key for the same deployment, stay as they are. This cannot be undone."
      phrase="revoke"
      confirmLabel="Revoke key"
      onConfirm={revoke}
      onClose={onClose}
    >
      <DescriptionList
        items={[
          { label: "Customer", value: token.customer },
          { label: "Works on", value: describeDeployments(token.claims.deployments) },
          { label: "Signed", value: token.claims.issued_at && formatDateTime(token.claims.issued_at) },
        ]}
      />
    </TypedConfirm>
  );
}
