import { useQuery } from "@tanstack/react-query";
import type { LinkProps } from "@tanstack/react-router";
import { serverQueries, useServer } from "@/api";
import { useMay } from "@/shell/workspace";

export interface AttentionRow {
  label: string;
  count: number;
  link: LinkProps;
}

/** What waits for an admin on the server. One that is away, or older, adds nothing. */
export function useServerAttention(): AttentionRow[] {
  const [server, admin] = [useServer(), useMay("administer")];
  const asking = { enabled: admin && Boolean(server), refetchInterval: 60_000 };
  const stripe = useQuery({ ...serverQueries.stripe, ...asking });
  const mail = useQuery({ ...serverQueries.mail, ...asking });
  const health = useQuery({ ...serverQueries.health, ...asking });
  if (!asking.enabled) return [];

  const rows: AttentionRow[] = [
    {
      label: "Warnings about the server",
      count: health.isSuccess ? health.data.warnings.length : 0,
      link: { to: "/settings", search: { tab: "health" } },
    },
    {
      label: "Unmatched Stripe sales",
      count: stripe.isSuccess ? stripe.data.unmatched.length : 0,
      link: { to: "/settings", search: { tab: "stripe" } },
    },
    {
      label: "Mails that failed or are stuck",
      count: mail.isSuccess ? mail.data.failed + (mail.data.problem ? mail.data.waiting : 0) : 0,
      link: { to: "/settings", search: { tab: "mail" } },
    },
  ];
  return rows.filter(({ count }) => count > 0);
}
