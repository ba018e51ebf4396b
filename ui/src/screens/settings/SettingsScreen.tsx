import { useQuery } from "@tanstack/react-query";
import { useNavigate, useSearch } from "@tanstack/react-router";
import type { ComponentType } from "react";
import { queries, useServer } from "@/api";
import { ErrorState } from "@/components/ErrorState";
import { PageHeader } from "@/components/PageHeader";
import { ScreenBody } from "@/components/ScreenBody";
import { Skeleton } from "@/components/Skeleton";
import { Tabs } from "@/components/Tabs";
import { useMay } from "@/shell/workspace";
import type { SettingsTab } from "./address";
import { BackupSection } from "./BackupSection";
import { DevSitesSection } from "./DevSitesSection";
import { EncodingSection } from "./EncodingSection";
import { FoldersSection } from "./FoldersSection";
import { IssuerSection } from "./IssuerSection";
import { KeyFormatSection } from "./KeyFormatSection";
import { Deliveries } from "./mail/Deliveries";
import { MailTab } from "./mail/MailTab";
import { CustomerPageTab } from "./server/CustomerPageTab";
import { HealthTab } from "./server/HealthTab";
import { Tokens } from "./server/Tokens";
import { Webhooks } from "./server/Webhooks";
import { ServerSection } from "./ServerSection";
import { StripeTab } from "./stripe/StripeTab";

const SERVER_TABS: { value: SettingsTab; label: string; Content: ComponentType }[] = [
  { value: "health", label: "Health", Content: HealthTab },
  { value: "stripe", label: "Stripe", Content: StripeTab },
  { value: "mail", label: "Mail", Content: MailTab },
  { value: "page", label: "Customer’s page", Content: CustomerPageTab },
  { value: "tokens", label: "API tokens", Content: Tokens },
  { value: "webhooks", label: "Webhooks", Content: Webhooks },
  { value: "deliveries", label: "Deliveries", Content: Deliveries },
];

const ON_THE_SERVER = SERVER_TABS.map(({ Content, ...tab }) => ({
  ...tab,
  content: (
    <ScreenBody className="max-w-4xl">
      <Content />
    </ScreenBody>
  ),
}));

export function SettingsScreen() {
  const may = useMay("administer");
  const managesServer = Boolean(useServer()) && may;
  const { tab = "general" } = useSearch({ from: "/settings" });
  const navigate = useNavigate();
  return (
    <div className="flex h-full min-w-0 flex-col">
      <PageHeader
        title="Settings"
        meta={may ? null : "Only an admin may change what all desks share, or manage the server"}
      />
      <Tabs
        label="Settings"
        value={managesServer ? tab : "general"}
        onChange={(chosen) => void navigate({ to: "/settings", search: { tab: chosen }, replace: true })}
        className="flex-1"
        // Hidden, not left out: connecting must not remount the general settings, with whatever is typed in them.
        listClassName={managesServer ? "px-5" : "hidden"}
        panelClassName="flex flex-col pt-0"
        tabs={[{ value: "general", label: "General", content: <General /> }, ...(managesServer ? ON_THE_SERVER : [])]}
      />
    </div>
  );
}

function General() {
  const { data: settings, error, refetch } = useQuery(queries.settings);
  return (
    <ScreenBody className="max-w-4xl gap-0 divide-y">
      {settings ? (
        <>
          <IssuerSection settings={settings} />
          <KeyFormatSection settings={settings} />
          <EncodingSection settings={settings} />
          <DevSitesSection settings={settings} />
        </>
      ) : error ? (
        <ErrorState error={error} onRetry={refetch} />
      ) : (
        <Skeleton lines={8} className="pb-5" />
      )}
      <ServerSection />
      <BackupSection />
      <FoldersSection />
    </ScreenBody>
  );
}
