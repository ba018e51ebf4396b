import { useQuery } from "@tanstack/react-query";
import { queries } from "@/api";
import { Folders } from "./Folders";
import { SettingsSection } from "./SettingsSection";

export function FoldersSection() {
  const startup = useQuery(queries.startup).data;
  if (startup?.type !== "ready") return null;
  return (
    <SettingsSection title="Folders" description="Send the log along when you report a problem.">
      <Folders home={startup.info.home} logFolder={startup.log_folder} />
    </SettingsSection>
  );
}
