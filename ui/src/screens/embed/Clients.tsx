import { useQuery } from "@tanstack/react-query";
import { useState, type ReactNode } from "react";
import { queries, type Embedding } from "@/api";
import { CodeBlock } from "@/components/CodeBlock";
import { Section } from "@/components/Section";
import { Select } from "@/components/Select";
import { Tabs } from "@/components/Tabs";
import { ManualLink } from "../manual/ManualLink";
import { PluginButton } from "../releases/PluginButton";
import { joomlaSnippet, keygenSnippet, nodeSnippet, phpSnippet, rustSnippet, type Embedded } from "./snippets";

interface Client {
  /** Also its page in the manual. */
  value: string;
  label: string;
  about: string;
  /** What `write` cannot do without. */
  needs: string;
  write: (embedded: Embedded) => string | null;
  action?: ReactNode;
}

const hasKey = ({ server, offlineKeys }: Embedded) => server !== null || offlineKeys.length > 0;

const CLIENTS: Client[] = [
  {
    value: "php",
    label: "PHP",
    about: "Uses the keydesk/client package.",
    needs: "a server or a signing key",
    write: (embedded) => (hasKey(embedded) ? phpSnippet(embedded) : null),
  },
  {
    value: "node",
    label: "Node",
    about: "Uses the @keydesk/client package.",
    needs: "a server or a signing key",
    write: (embedded) => (hasKey(embedded) ? nodeSnippet(embedded) : null),
  },
  {
    value: "rust",
    label: "Rust",
    about: "Uses the keydesk-verify crate, which reads offline keys and needs no server.",
    needs: "a signing key",
    write: ({ offlineKeys }) => (offlineKeys.length > 0 ? rustSnippet(offlineKeys) : null),
  },
  {
    value: "joomla",
    label: "Joomla",
    about: "Put this in your extension's manifest, and give customers the plugin, which has the address and the key.",
    needs: "a server and a product",
    write: ({ server, product }) => (server && product ? joomlaSnippet(server.address, product) : null),
    action: <PluginButton />,
  },
  {
    value: "keygen",
    label: "Keygen",
    about: "A product written against Keygen changes two settings, here in Python. Its tier must count machines.",
    needs: "a server",
    write: ({ server }) => server && keygenSnippet(server),
  },
];

export function Clients({
  address,
  server_key: key,
  staged_server_keys: staged,
  offline_keys: offlineKeys,
}: Embedding) {
  const products = useQuery(queries.catalog).data?.products.filter(({ archived }) => !archived) ?? [];
  const [chosen, choose] = useState<string>();
  const product = products.find(({ code }) => code === chosen) ?? products[0];
  const server = address && key ? { address: address.replace(/\/$/, ""), key, staged } : null;

  const productChoice = products.length > 1 && (
    <Select aria-label="Product" className="w-56" value={product?.code} onChange={({ target }) => choose(target.value)}>
      {products.map(({ code, name }) => (
        <option key={code} value={code}>
          {name}
        </option>
      ))}
    </Select>
  );
  const tabs = CLIENTS.map((client) => ({
    ...client,
    content: <Snippet client={client} text={client.write({ server, offlineKeys, product })} />,
  }));
  return (
    <Section title="Snippets" actions={productChoice} className="gap-0">
      <Tabs label="Clients" tabs={tabs} panelClassName="space-y-3 pt-3" />
    </Section>
  );
}

function Snippet({ client: { value, label, about, needs, action }, text }: { client: Client; text: string | null }) {
  return (
    <>
      <div className="flex items-center justify-between gap-4">
        <p className="text-muted">
          {about} <ManualLink page={`clients/${value}`}>Read the {label} guide</ManualLink>
        </p>
        {text && action}
      </div>
      {text ? (
        <CodeBlock label={`${label} snippet`} className="max-h-none">
          {text.trimEnd()}
        </CodeBlock>
      ) : (
        <p className="rounded-lg border border-dashed p-6 text-center text-muted">
          The snippet shows here once you have {needs}.
        </p>
      )}
    </>
  );
}
