import { useQuery } from "@tanstack/react-query";
import { Download } from "lucide-react";
import type { ReactNode } from "react";
import { api, type OfflineKeyView } from "@/api";
import { Button } from "@/components/Button";
import { CodeBlock } from "@/components/CodeBlock";
import { CopyButton } from "@/components/CopyButton";
import { Dialog } from "@/components/Dialog";
import { Loaded } from "@/components/Loaded";
import { Tabs } from "@/components/Tabs";
import { Claims } from "./Claims";
import { QrCode } from "./QrCode";
import { saveToken } from "./save";

interface OfflineKeyDialogProps {
  title: string;
  token: Pick<OfflineKeyView, "id" | "file_name" | "claims">;
  /** What to know before sending it. */
  notice?: ReactNode;
  onClose: () => void;
}

/** A signed key in each form that can be carried to a customer. */
export function OfflineKeyDialog({ title, token, notice, onClose }: OfflineKeyDialogProps) {
  const text = useQuery({ queryKey: ["offline-key-text", token.id], queryFn: () => api.offlineKeyText(token.id) });
  const overview = (
    <div className="flex flex-col gap-3.5">
      {notice}
      <div className="grid grid-cols-[minmax(0,6fr)_minmax(0,5fr)] gap-5">
        <Claims claims={token.claims} />
        <Loaded query={text}>
          {(signed) => (
            <CodeBlock label="offline key" className="max-h-64">
              {signed}
            </CodeBlock>
          )}
        </Loaded>
      </div>
    </div>
  );
  const footer = (
    <>
      {text.data && (
        <span className="mr-auto">
          <CopyButton showLabel label="Copy text" text={text.data} />
        </span>
      )}
      <Button onClick={onClose}>Done</Button>
      <Button type="submit" variant="primary" icon={Download} onClick={() => saveToken(token)}>
        Save .lic file…
      </Button>
    </>
  );
  return (
    <Dialog size="lg" title={title} footer={footer} onClose={onClose}>
      <Tabs
        label="Form"
        className="-mt-2"
        tabs={[
          { value: "text", label: "Key", content: overview },
          { value: "qr", label: "QR code", content: <QrCode token={token} /> },
          {
            value: "json",
            label: "JSON",
            content: (
              <CodeBlock label="claims" className="max-h-88">
                {token.claims.json}
              </CodeBlock>
            ),
          },
        ]}
      />
    </Dialog>
  );
}
