import type { ReactNode } from "react";
import type { MailSetup } from "@/api";
import { Callout } from "@/components/Callout";
import { formatList, plural } from "@/lib/words";

export function MailWarning({ waiting, failed, problem, action }: MailSetup & { action?: ReactNode }) {
  const counts = [
    problem !== null && `${plural(waiting, "mail is", "mails are")} stuck`,
    failed > 0 && `${plural(failed, "mail")} failed`,
  ].filter((count) => count !== false);
  return (
    counts.length > 0 && (
      <Callout tone="warning" title={formatList(counts)} action={action}>
        {problem ?? "A mail that failed is not tried again by itself."}
      </Callout>
    )
  );
}
