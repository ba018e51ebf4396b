import { useQuery } from "@tanstack/react-query";
import { queries, useServer, type LicenseId } from "@/api";
import { Callout } from "@/components/Callout";

/** Says whether a new key can be sent yet. Sites ask the server, which knows a key only once this desk has synced. */
export function KeyArrival({ license, text }: { license: LicenseId; text: string }) {
  const server = useServer();
  const { data } = useQuery(queries.license(license));
  if (!server) return null;
  return (
    <div aria-live="polite">
      {data?.license.key === text && !data.pending ? (
        <Callout tone="success" title="The server has this key">
          You can send it to the customer.
        </Callout>
      ) : (
        <Callout tone="warning" title="This key works only after a sync">
          Until then, the server tells sites that it is unknown.
        </Callout>
      )}
    </div>
  );
}
