import type { SigningKeyView } from "@/api";
import { Button } from "@/components/Button";
import { CopyButton } from "@/components/CopyButton";
import { Section } from "@/components/Section";
import { Steps } from "./Steps";

interface RotationProps {
  staged: SigningKeyView | undefined;
  onCreate: () => void;
  onActivate: (key: SigningKeyView) => void;
}

export function Rotation({ staged, onCreate, onActivate }: RotationProps) {
  return (
    <Section title="Rotation" description="Products must know a key before it signs, so a new one comes in by stages.">
      <Steps
        label="Rotation steps"
        current={staged ? 1 : 0}
        steps={[
          {
            title: "Create the next key",
            text: staged ? `Key ${staged.kid} is staged.` : "It starts staged, and signs nothing.",
            action: !staged && <Button onClick={onCreate}>Create key…</Button>,
          },
          {
            title: "Ship its public key",
            text: "Release your products with both keys, and give customers time to update.",
            action: staged && <CopyButton showLabel label="Copy public key" text={staged.hex} />,
          },
          {
            title: "Put it to use",
            text: "The present key retires. What it signed stays valid.",
            action: staged && <Button onClick={() => onActivate(staged)}>Put to use…</Button>,
          },
        ]}
      />
    </Section>
  );
}
