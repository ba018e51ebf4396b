import { api, type SigningKeyView } from "@/api";
import { Callout } from "@/components/Callout";
import { TypedConfirm } from "@/components/TypedConfirm";
import { plural } from "@/lib/words";

interface CompromiseDialogProps {
  leaked: SigningKeyView;
  onMarked: () => void;
  onClose: () => void;
}

export function CompromiseDialog({ leaked, onMarked, onClose }: CompromiseDialogProps) {
  return (
    <TypedConfirm
      size="md"
      title="Mark this key as compromised"
      description="For a private key that someone else may have. This cannot be undone."
      phrase="compromised"
      confirmLabel="Mark as compromised"
      onConfirm={() => api.markKeyCompromised(leaked.kid).then(onMarked)}
      onClose={onClose}
    >
      <ul className="flex list-disc flex-col gap-1 pl-4">
        <li>
          Key <code>{leaked.kid}</code> can never sign again, on any desk.
        </li>
        <li>It has signed {plural(leaked.signed, "offline key")}. Those still in use join the signing queue.</li>
        <li>Products keep accepting what it signs until you ship a release without it.</li>
      </ul>
      {leaked.stage === "active" && (
        <Callout tone="warning">This is the active key. Nothing can be signed until you put another to use.</Callout>
      )}
    </TypedConfirm>
  );
}
