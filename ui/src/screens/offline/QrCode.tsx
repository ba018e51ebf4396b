import { useQuery } from "@tanstack/react-query";
import { Download } from "lucide-react";
import { api, type OfflineKeyView } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { Skeleton } from "@/components/Skeleton";
import { toAppError } from "@/lib/errors";
import { saveQrCode } from "./save";

export function QrCode({ token }: { token: Pick<OfflineKeyView, "id" | "file_name"> }) {
  const svg = useQuery({ queryKey: ["offline-key-qr", token.id], queryFn: () => api.offlineKeyQr(token.id) });
  if (svg.isPending) return <Skeleton lines={4} />;
  if (svg.isError) return <Callout tone="warning">{toAppError(svg.error).message}</Callout>;
  return (
    <div className="flex items-center gap-5">
      {/* As large as the dialog's height allows: a key needs about a hundred modules a side. */}
      <img
        alt="QR code of the offline key"
        src={`data:image/svg+xml,${encodeURIComponent(svg.data)}`}
        className="size-[min(30rem,92vh-15.5rem)] shrink-0 rounded-lg border bg-white"
      />
      <div className="flex min-w-0 flex-col items-start gap-3">
        <p className="text-muted">
          For sites that let no file in. It holds the same text as the file. Save it to print it larger.
        </p>
        <Button icon={Download} onClick={() => saveQrCode(token)}>
          Save QR code…
        </Button>
      </div>
    </div>
  );
}
