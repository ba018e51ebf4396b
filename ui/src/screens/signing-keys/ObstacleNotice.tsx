import { useState, type ReactNode } from "react";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import type { Tone } from "@/components/tones";
import { UnlockDialog } from "@/screens/settings/UnlockDialog";
import { useMay } from "@/shell/workspace";
import type { Obstacle } from "./keys";
import { RestoreKeysDialog } from "./RestoreKeysDialog";

const WORDS: Record<Obstacle, { tone: Tone; title: string; text: string }> = {
  no_active_key: {
    tone: "warning",
    title: "No key is in use",
    text: "Nothing can be signed until a key is active. Under Signing keys, put a staged key to use, or add one.",
  },
  held_elsewhere: {
    tone: "info",
    title: "The signing key is on another desk",
    text: "Private keys never sync. Licenses that you change here wait in the signing queue for the admin who holds the key.",
  },
  missing: {
    tone: "danger",
    title: "The signing key is missing",
    text: "This desk held it, but its key store no longer does. Restore it from its backup: products that you have shipped would not trust a new key.",
  },
  locked: {
    tone: "warning",
    title: "The keyring is locked",
    text: "Everything but signing and syncing works meanwhile.",
  },
  unavailable: {
    tone: "danger",
    title: "No keyring answers",
    text: "Keydesk has not changed or replaced your key.",
  },
  passphrase_needed: {
    tone: "warning",
    title: "The key file is locked",
    text: "This workspace keeps its keys in an encrypted file. Its passphrase opens it until you quit Keydesk.",
  },
};

interface ObstacleNoticeProps {
  obstacle: Obstacle;
  /** The host’s own words. For a keyring they are the way out, which differs by system. */
  message?: string | null;
  /** Runs once the user has unlocked or restored, so that the obstacle may be gone. */
  onCleared?: () => void;
  /** Shown where the way out lies outside Keydesk. */
  retry?: ReactNode;
}

/** Says why this desk cannot sign, and offers the way out. */
export function ObstacleNotice({ obstacle, message, onCleared, retry }: ObstacleNoticeProps) {
  const admin = useMay("administer");
  const [open, setOpen] = useState(false);
  const { tone, title, text } = WORDS[obstacle];
  const close = () => setOpen(false);
  const opener = (label: string) => <Button onClick={() => setOpen(true)}>{label}</Button>;
  const restore = admin && opener("Restore from backup…");
  const actions: Record<Obstacle, ReactNode> = {
    no_active_key: restore,
    held_elsewhere: restore,
    missing: restore,
    locked: retry,
    unavailable: retry,
    passphrase_needed: opener("Unlock…"),
  };
  return (
    <>
      <Callout tone={tone} title={title} action={actions[obstacle]}>
        {obstacle === "locked" || obstacle === "unavailable" ? [message, text].join(" ") : text}
      </Callout>
      {open && obstacle === "passphrase_needed" && <UnlockDialog onClose={close} onUnlocked={onCleared} />}
      {open && obstacle !== "passphrase_needed" && <RestoreKeysDialog onClose={close} onRestored={onCleared} />}
    </>
  );
}
