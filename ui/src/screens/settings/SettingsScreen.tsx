import { useQuery } from "@tanstack/react-query";
import { api, useServer } from "@/api";
import { ErrorState } from "@/components/ErrorState";
import { PageHeader } from "@/components/PageHeader";
import { ScreenBody } from "@/components/ScreenBody";
import { Skeleton } from "@/components/Skeleton";
import { Tabs } from "@/components/Tabs";
import { useMay } from "@/shell/workspace";
import { BackupSection } from "./BackupSection";
import { EncodingSection } from "./EncodingSection";
import { FoldersSection } from "./FoldersSection";
import { IssuerSection } from "./IssuerSection";
import { KeyFormatSection } from "./KeyFormatSection";
import { Deliveries } from "./server/Deliveries";
import { NoticeTemplates } from "./server/NoticeTemplates";
import { Tokens } from "./server/Tokens";
import { Webhooks } from "./server/Webhooks";
import { ServerSection } from "./ServerSection";

const ON_THE_SERVER = [
  { value: "tokens", label: "API tokens", Content: Tokens },
  { value: "webhooks", label: "Webhooks", Content: Webhooks },
  { value: "notices", label: "Notices", Content: NoticeTemplates },
  { value: "deliveries", label: "Deliveries", Content: Deliveries },
].map(({ Content, ...tab }) => ({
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
  return (
    <div className="flex h-full min-w-0 flex-col">
      <PageHeader title="Settings" meta={may ? null : "Only an admin can change the issuer and the forms of keys"} />
      <Tabs
        label="Settings"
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
  const { data: settings, error, refetch } = useQuery({ queryKey: ["settings"], queryFn: api.settings });
  return (
    <ScreenBody className="max-w-4xl gap-0 divide-y">
      {settings ? (
        <>
          <IssuerSection settings={settings} />
          <KeyFormatSection settings={settings} />
          <EncodingSection settings={settings} />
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
