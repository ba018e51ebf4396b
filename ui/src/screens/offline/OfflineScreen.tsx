import { useMutation, useQuery } from "@tanstack/react-query";
import { FileInput, PenLine } from "lucide-react";
import { useState, type ComponentProps } from "react";
import { api, queries } from "@/api";
import { Button } from "@/components/Button";
import { PageHeader } from "@/components/PageHeader";
import { Tabs } from "@/components/Tabs";
import { toast } from "@/lib/toast";
import { useDenied } from "@/shell/workspace";
import { AllKeys } from "./AllKeys";
import { ChooseLicenseDialog } from "./ChooseLicenseDialog";
import { Inspect } from "./Inspect";
import { Revocations } from "./Revocations";
import { SignDialog } from "./SignDialog";
import { SigningQueue } from "./SigningQueue";

type Signing = Omit<ComponentProps<typeof SignDialog>, "onClose">;

async function openRequest(): Promise<Signing | null> {
  const file = await api.pickFile("request");
  if (!file) return null;
  const { license, deployment, version } = await api.readRequestFile(file);
  const origin = `${file.name} asks for a key for ${deployment}${version ? `, which runs version ${version}` : ""}.`;
  return { license: license.id, initial: { deployments: [deployment] }, origin };
}

export function OfflineScreen() {
  const denied = useDenied("administer");
  const waiting = useQuery(queries.signingQueue).data?.count;
  const [signing, setSigning] = useState<Signing | "choosing" | null>(null);
  const request = useMutation({
    mutationFn: openRequest,
    onSuccess: setSigning,
    onError: (error) => toast.error(error),
  });
  const close = () => setSigning(null);

  const actions = (
    <>
      <Button icon={FileInput} denied={denied} busy={request.isPending} onClick={() => request.mutate()}>
        Open request file…
      </Button>
      <Button variant="primary" icon={PenLine} denied={denied} onClick={() => setSigning("choosing")}>
        Sign a key…
      </Button>
    </>
  );

  return (
    <div className="flex h-full min-h-0 flex-col">
      <PageHeader title="Offline keys" actions={actions} />
      <Tabs
        label="Offline keys"
        className="flex-1"
        listClassName="px-5"
        panelClassName="relative flex flex-col gap-3 overflow-y-auto p-5 pt-4"
        tabs={[
          {
            value: "queue",
            label: "Signing queue",
            count: waiting === 0 ? undefined : waiting,
            content: <SigningQueue />,
          },
          { value: "all", label: "All keys", content: <AllKeys /> },
          { value: "inspect", label: "Inspect", content: <Inspect /> },
          { value: "revocations", label: "Revocation lists", content: <Revocations /> },
        ]}
      />
      {signing === "choosing" ? (
        <ChooseLicenseDialog onChoose={(license) => setSigning({ license })} onClose={close} />
      ) : (
        signing && <SignDialog {...signing} onClose={close} />
      )}
    </div>
  );
}
