import { queryOptions, useQuery } from "@tanstack/react-query";
import { commands, type LicenseId } from "./bindings";
import { queries } from "./queries";

function asking<Data>(key: string[], queryFn: () => Promise<Data>) {
  return queryOptions({ queryKey: ["server", ...key], queryFn, meta: { manual: true }, refetchOnWindowFocus: false });
}

/** Each of these crosses the network, so it is asked when its screen opens and on request, not after every change. */
export const serverQueries = {
  releases: asking(["releases"], async () => {
    const [all, publicUrl] = await Promise.all([commands.releases(), commands.publicUrl()]);
    return { all, publicUrl };
  }),
  tokens: asking(["tokens"], commands.apiTokens),
  desks: asking(["desks"], commands.desks),
  webhooks: asking(["webhooks"], commands.webhooks),
  notices: asking(["notices"], commands.notices),
  deliveries: asking(["deliveries"], commands.deliveries),
  activity: (id: LicenseId) => asking(["activity", id], () => commands.licenseActivity(id)),
};

/** The server's address; null on a desk that works alone, and undefined until that is known. */
export function useServer(): string | null | undefined {
  return useQuery({ ...queries.syncStatus, select: ({ server }) => server }).data;
}
