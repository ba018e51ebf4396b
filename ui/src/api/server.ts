import { queryOptions, useQuery, useQueryClient, type DataTag, type QueryKey } from "@tanstack/react-query";
import { commands, type DeliveryQuery, type LicenseId } from "./bindings";
import { queries } from "./queries";

function asking<Data>(key: unknown[], queryFn: () => Promise<Data>) {
  return queryOptions({ queryKey: ["server", ...key], queryFn, meta: { manual: true }, refetchOnWindowFocus: false });
}

/** Each of these crosses the network, so it is asked when its screen opens and on request, not after every change. */
export const serverQueries = {
  releases: asking(["releases"], async () => {
    const [all, publicUrl] = await Promise.all([commands.releases(), commands.publicUrl()]);
    return { all, publicUrl };
  }),
  health: asking(["health"], commands.serverHealth),
  gitea: asking(["gitea"], commands.gitea),
  tokens: asking(["tokens"], commands.apiTokens),
  desks: asking(["desks"], commands.desks),
  webhooks: asking(["webhooks"], commands.webhooks),
  notices: asking(["notices"], commands.notices),
  deliveries: (query: DeliveryQuery) => asking(["deliveries", query], () => commands.deliveries(query)),
  mail: asking(["mail"], commands.mailSetup),
  stripe: asking(["stripe"], commands.stripe),
  publicUrl: asking(["public-url"], commands.publicUrl),
  customerPage: asking(["customer-page"], async () => {
    // The server names the page only once it has heard that the page is on.
    await commands.syncNow();
    const [{ page_url, from }, publicUrl] = await Promise.all([commands.notices(), commands.publicUrl()]);
    return { address: `${publicUrl}/license`, isPublic: Boolean(page_url), mails: from !== null };
  }),
  keyMessage: (id: LicenseId) => asking(["key-message", id], () => commands.keyMessage(id)),
  activity: (id: LicenseId) => asking(["activity", id], () => commands.licenseActivity(id)),
};

/** For a command that answers with a query's new data. */
export function useStoreAnswer<Data>({ queryKey }: { queryKey: DataTag<QueryKey, Data, Error> }) {
  const client = useQueryClient();
  return async (answer: Promise<Data>) => {
    const data = await answer;
    // An answer to an earlier question may still be on its way.
    await client.cancelQueries({ queryKey });
    client.setQueryData<Data>(queryKey, data);
  };
}

/** The server's address; null on a desk that works alone, and undefined until that is known. */
export function useServer(): string | null | undefined {
  return useQuery({ ...queries.syncStatus, select: ({ server }) => server }).data;
}
