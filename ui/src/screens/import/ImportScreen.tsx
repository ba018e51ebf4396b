import { useNavigate, useSearch } from "@tanstack/react-router";
import { Lock } from "lucide-react";
import { api } from "@/api";
import { EmptyState } from "@/components/EmptyState";
import { PageHeader } from "@/components/PageHeader";
import { toast } from "@/lib/toast";
import { useMay } from "@/shell/workspace";
import { ChooseFile } from "./ChooseFile";
import { ImportFlow } from "./ImportFlow";

export function ImportScreen() {
  const navigate = useNavigate();
  const { handle, name } = useSearch({ from: "/import" });
  const admin = useMay("administer");

  async function choose() {
    const file = await api.pickFile("import");
    if (file) await navigate({ to: "/import", search: file, replace: true });
  }
  const onChoose = () => void choose().catch(toast.error);

  if (!admin) {
    return (
      <>
        <PageHeader title="Import licenses" />
        <EmptyState icon={Lock} title="Only an admin can import">
          An import can change any license, so it takes the admin role.
        </EmptyState>
      </>
    );
  }
  if (handle === undefined || name === undefined) return <ChooseFile onChoose={onChoose} />;
  return <ImportFlow key={handle} file={{ handle, name }} onChoose={onChoose} />;
}
