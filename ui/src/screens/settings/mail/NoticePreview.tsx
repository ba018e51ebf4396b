import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useWatch } from "react-hook-form";
import { api, type NoticeKind, type Template } from "@/api";
import { Callout } from "@/components/Callout";
import { MailView } from "@/components/MailView";
import { Skeleton } from "@/components/Skeleton";
import { toAppError } from "@/lib/errors";
import { useDebounced } from "@/lib/useDebounced";

/** Follows the subject and the body of the form around it. */
export function NoticePreview({ kind, pageUrl }: { kind: NoticeKind; pageUrl: string | null }) {
  const subject = useDebounced(useWatch<Template>({ name: "subject" }), 200);
  const body = useDebounced(useWatch<Template>({ name: "body" }), 200);
  const { data, error } = useQuery({
    queryKey: ["notice-preview", kind, subject, body, pageUrl],
    queryFn: () => api.previewNotice(kind, { subject, body }, pageUrl),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  return (
    // As tall as the fields beside it, however long the mail is.
    <section aria-label="Preview" className="flex h-0 min-h-full min-w-0 flex-col gap-1">
      <h3 className="font-medium">Preview</h3>
      {error ? (
        <Callout tone="warning">{toAppError(error).message}</Callout>
      ) : data ? (
        <MailView {...data} className="min-h-0 flex-1" />
      ) : (
        <Skeleton lines={6} />
      )}
    </section>
  );
}
