import { useMutation } from "@tanstack/react-query";
import { Link } from "@tanstack/react-router";
import { ArchiveRestore, Download } from "lucide-react";
import { Button } from "@/components/Button";
import { backUpWorkspace } from "./backup";
import { SettingsSection } from "./SettingsSection";
import { useRestore } from "./useRestore";

export function BackupSection() {
  const backUp = useMutation({ mutationFn: backUpWorkspace });
  const restore = useRestore({ replaces: true });
  return (
    <SettingsSection title="Backup" description="The whole workspace in one file.">
      <p>
        A backup holds every license key, so keep it somewhere safe.{" "}
        <Link to="/signing-keys" className="link">
          Private signing keys
        </Link>{" "}
        have a backup of their own. A restore keeps what it replaces in the workspace's backups folder.
      </p>
      <div className="flex gap-2">
        <Button icon={Download} busy={backUp.isPending} onClick={() => backUp.mutate()}>
          Back up now…
        </Button>
        <Button icon={ArchiveRestore} onClick={restore.choose}>
          Restore a backup…
        </Button>
      </div>
      {restore.dialog}
    </SettingsSection>
  );
}
