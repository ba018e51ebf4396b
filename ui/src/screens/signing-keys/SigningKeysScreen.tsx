import { useQuery } from "@tanstack/react-query";
import { ChevronDown, HardDriveDownload, KeyRound } from "lucide-react";
import { useState } from "react";
import type { SigningKeyView } from "@/api";
import { Button } from "@/components/Button";
import { EmptyState } from "@/components/EmptyState";
import { Loaded } from "@/components/Loaded";
import { Menu } from "@/components/Menu";
import { PageHeader } from "@/components/PageHeader";
import { ScreenBody } from "@/components/ScreenBody";
import { useDenied } from "@/shell/workspace";
import { ActivateKeyDialog } from "./ActivateKeyDialog";
import { AddKeyDialog } from "./AddKeyDialog";
import { BackUpKeysDialog } from "./BackUpKeysDialog";
import { CompromiseDialog } from "./CompromiseDialog";
import { CustodyPanel } from "./CustodyPanel";
import { keyAt, signingKeys } from "./keys";
import { KeyTable, type KeyAction } from "./KeyTable";
import { LeakDialog } from "./LeakDialog";
import { PublicKeys } from "./PublicKeys";
import { RestoreKeysDialog } from "./RestoreKeysDialog";
import { Rotation } from "./Rotation";

type Open = { dialog: "create" | "import" | "restore" | "back-up" } | { dialog: KeyAction; key: SigningKeyView };

const WAYS_IN = [
  { dialog: "create", label: "Create a key…" },
  { dialog: "import", label: "Import a key…" },
  { dialog: "restore", label: "Restore from backup…" },
] as const;

export function SigningKeysScreen() {
  const denied = useDenied("administer");
  const query = useQuery(signingKeys);
  const [open, setOpen] = useState<Open | null>(null);
  const close = () => setOpen(null);
  const keys = query.data?.keys ?? [];
  const active = keyAt("active", keys);
  const waysIn = WAYS_IN.map(({ dialog, label }) => ({ label, denied, onSelect: () => setOpen({ dialog }) }));

  const actions = (
    <>
      {keys.some((key) => key.held_here) && (
        <Button icon={HardDriveDownload} denied={denied} onClick={() => setOpen({ dialog: "back-up" })}>
          Back up…
        </Button>
      )}
      <Menu
        trigger={
          <Button>
            Add a key <ChevronDown aria-hidden />
          </Button>
        }
        items={waysIn}
      />
    </>
  );
  const firstSteps = waysIn.map(({ label, onSelect }, index) => (
    <Button key={label} variant={index === 0 ? "primary" : "secondary"} denied={denied} onClick={onSelect}>
      {label}
    </Button>
  ));

  return (
    <div className="flex h-full min-h-0 flex-col">
      <PageHeader title="Signing keys" actions={keys.length > 0 && actions} />
      <ScreenBody>
        <Loaded query={query}>
          {(view) =>
            keys.length === 0 ? (
              <EmptyState icon={KeyRound} title="No signing key yet" action={firstSteps}>
                A signing key makes offline keys for customers who cannot reach your server.{" "}
                {denied ? "An admin can add one." : "If your products already trust one, import or restore it."}
              </EmptyState>
            ) : (
              <div className="flex flex-col gap-6">
                <div className="flex flex-col gap-3">
                  <CustodyPanel view={view} />
                  <KeyTable keys={keys} onAction={(dialog, key) => setOpen({ dialog, key })} />
                </div>
                {!denied && (
                  <Rotation
                    staged={keyAt("staged", keys)}
                    onCreate={() => setOpen({ dialog: "create" })}
                    onActivate={(key) => setOpen({ dialog: "activate", key })}
                  />
                )}
                <PublicKeys keys={keys} />
              </div>
            )
          }
        </Loaded>
      </ScreenBody>
      {(open?.dialog === "create" || open?.dialog === "import") && (
        <AddKeyDialog how={open.dialog} first={keys.length === 0} onClose={close} />
      )}
      {open?.dialog === "restore" && <RestoreKeysDialog onClose={close} />}
      {open?.dialog === "back-up" && <BackUpKeysDialog onClose={close} />}
      {open?.dialog === "activate" && <ActivateKeyDialog next={open.key} active={active} onClose={close} />}
      {open?.dialog === "compromise" && (
        <CompromiseDialog leaked={open.key} onMarked={() => setOpen({ ...open, dialog: "leak" })} onClose={close} />
      )}
      {open?.dialog === "leak" && <LeakDialog kid={open.key.kid} active={active} onClose={close} />}
    </div>
  );
}
