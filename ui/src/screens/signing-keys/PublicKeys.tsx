import type { SigningKeyView } from "@/api";
import { CodeBlock } from "@/components/CodeBlock";
import { Section } from "@/components/Section";
import { Tabs } from "@/components/Tabs";
import { rustSnippet } from "../embed/snippets";
import { pythonSnippet } from "./snippets";
import { StageBadge } from "./StageBadge";

const FORMS = [
  { value: "hex", label: "Hex" },
  { value: "base64", label: "Base64" },
  { value: "pem", label: "PEM" },
] as const;

const SNIPPETS = [
  {
    value: "rust",
    label: "Rust",
    write: (keys: SigningKeyView[]) => rustSnippet(keys.map(({ hex }) => hex)),
    needs: "the keydesk-verify crate",
  },
  { value: "python", label: "Python", write: pythonSnippet, needs: "PyNaCl" },
];

export function PublicKeys({ keys }: { keys: readonly SigningKeyView[] }) {
  const trusted = keys.filter((key) => key.stage !== "compromised").reverse();
  if (trusted.length === 0) return null;

  const forms = FORMS.map((form) => ({
    ...form,
    content: trusted.map((key) => (
      <div key={key.kid} className="flex flex-col gap-1">
        <p className="flex items-center gap-2">
          <code className="text-xs">{key.kid}</code>
          <StageBadge stage={key.stage} />
        </p>
        <CodeBlock label={`public key ${key.kid} as ${form.label}`}>{key[form.value]}</CodeBlock>
      </div>
    )),
  }));
  const snippets = SNIPPETS.map(({ write, needs, ...tab }) => ({
    ...tab,
    content: (
      <>
        <p className="text-muted">Uses {needs}. Copy it again after each rotation.</p>
        <CodeBlock label={`${tab.label} snippet`} className="max-h-none">
          {write(trusted)}
        </CodeBlock>
      </>
    ),
  }));

  return (
    <Section title="Public keys" description="Embed all of these in your products. Compromised keys are left out.">
      <Tabs<string> label="Form" tabs={[...forms, ...snippets]} panelClassName="space-y-3 pt-3" />
    </Section>
  );
}
