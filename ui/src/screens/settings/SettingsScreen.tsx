import { useQuery } from "@tanstack/react-query";
import { api } from "@/api";
import { ErrorState } from "@/components/ErrorState";
import { PageHeader } from "@/components/PageHeader";
import { ScreenBody } from "@/components/ScreenBody";
import { Skeleton } from "@/components/Skeleton";
import { useMay } from "@/shell/workspace";
import { BackupSection } from "./BackupSection";
import { EncodingSection } from "./EncodingSection";
import { FoldersSection } from "./FoldersSection";
import { IssuerSection } from "./IssuerSection";
import { KeyFormatSection } from "./KeyFormatSection";
import { ServerSection } from "./ServerSection";

export function SettingsScreen() {
  const { data: settings, error, refetch } = useQuery({ queryKey: ["settings"], queryFn: api.settings });
  const may = useMay("administer");
  return (
    <div className="flex h-full min-w-0 flex-col">
      <PageHeader title="Settings" meta={may ? null : "Only an admin can change the issuer and the forms of keys"} />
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
    </div>
  );
}
