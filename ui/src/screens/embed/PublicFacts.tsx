import { Link, type LinkProps } from "@tanstack/react-router";
import type { ReactNode } from "react";
import type { Embedding } from "@/api";
import { Callout } from "@/components/Callout";
import { CopyButton } from "@/components/CopyButton";
import { Section } from "@/components/Section";
import { ManualLink } from "../manual/ManualLink";

const LOOPBACK = /^\w+:\/\/(localhost|127\.[\d.]+|\[::1\])([:/]|$)/;

export function PublicFacts({ address, server_key, staged_server_keys, offline_keys }: Embedding) {
  return (
    <Section
      title="What your product must know"
      description="The address, and the public half of each key. None of it is secret."
    >
      <dl className="divide-y rounded-lg border">
        <Fact label="Server address" about="Where it checks a license key." values={address ? [address] : []}>
          This desk works alone. <Next to="/sync">Start a server, or connect to one</Next>
        </Fact>
        <Fact
          label="Server key"
          about="Verifies the server's replies."
          values={server_key ? [server_key, ...staged_server_keys] : []}
        >
          {address ? "It shows once the server answers." : "A server makes its own when it first starts."}
        </Fact>
        <Fact label="Signing key" about="Verifies offline keys." values={offline_keys}>
          None yet. Only customers with no network need one. <Next to="/signing-keys">Go to signing keys</Next>
        </Fact>
      </dl>
      {address && LOOPBACK.test(address) && (
        <Callout tone="warning">
          This address works only on this computer. Before you ship,{" "}
          <ManualLink page="server" anchor="as-a-service-behind-tls">
            give the server a public one
          </ManualLink>
          .
        </Callout>
      )}
    </Section>
  );
}

interface FactProps {
  label: string;
  about: string;
  values: readonly string[];
  /** Shown while there is no value. */
  children: ReactNode;
}

function Fact({ label, about, values, children }: FactProps) {
  return (
    <div className="grid grid-cols-[11.5rem_minmax(0,1fr)] items-center gap-3 py-2 pr-2 pl-3">
      <dt className="font-medium">
        {label} <span className="block text-xs font-normal text-muted">{about}</span>
      </dt>
      <dd>
        {values.length === 0 && <span className="text-muted">{children}</span>}
        {values.map((value, index) => (
          <div key={value} className="flex items-center justify-between gap-2">
            <code className="min-w-0 text-xs break-all">{value}</code>
            <CopyButton text={value} label={`Copy ${label.toLowerCase()}${values.length > 1 ? ` ${index + 1}` : ""}`} />
          </div>
        ))}
        {values.length > 1 && (
          <p className="text-xs text-muted">Embed them all, so that a rotation stops no customer.</p>
        )}
      </dd>
    </div>
  );
}

function Next({ to, children }: Pick<LinkProps, "to"> & { children: string }) {
  return (
    <Link to={to} className="link">
      {children}
    </Link>
  );
}
