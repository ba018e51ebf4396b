import { useMutation } from "@tanstack/react-query";
import { api, type SigningRequest } from "@/api";
import { Paged } from "@/components/Paged";
import { actionColumn, RowButton } from "@/components/RowButton";
import { Button } from "@/components/Button";
import { Table, type Column } from "@/components/Table";
import { When } from "@/components/When";
import { toast } from "@/lib/toast";
import { announce } from "@/shell/announce";
import { useDenied } from "@/shell/workspace";
import { describeDeployments } from "./offlineKeys";
import { Holder } from "./OfflineKeyTable";

const COLUMNS: Column<SigningRequest>[] = [
  {
    header: "Customer",
    cell: ({ license, customer, tier_name, deployment }) => (
      <Holder {...{ license, customer }} note={`${tier_name} · ${deployment || describeDeployments([])}`} />
    ),
  },
  { header: "Why", cell: ({ deployment }) => (deployment ? "The customer sent a request." : "It was sold.") },
  { header: "Asked", width: "8rem", cell: ({ since }) => <When time={since} /> },
];

interface SigningRequestsProps {
  requests: readonly SigningRequest[];
  /** Left out on a desk that cannot sign. */
  onSign?: (request: SigningRequest) => void;
}

export function SigningRequests({ requests, onSign }: SigningRequestsProps) {
  const denied = useDenied("edit_licenses");
  const decline = useMutation({
    mutationFn: ({ license, deployment }: SigningRequest) =>
      api.changeLicense(license, [{ type: "decline_offline_key", deployment }], null),
    onSuccess: ({ done }) => announce(done),
    onError: (error) => toast.error(error),
  });

  function actions(request: SigningRequest) {
    const which = `the request of ${request.customer}${request.deployment && ` for ${request.deployment}`}`;
    return (
      <span className="flex justify-end gap-1">
        {onSign && (
          <Button size="sm" aria-label={`Sign ${which}`} onClick={() => onSign(request)}>
            Sign…
          </Button>
        )}
        <RowButton of={which} denied={denied} onClick={() => decline.isPending || decline.mutate(request)}>
          Decline
        </RowButton>
      </span>
    );
  }

  return (
    <Paged rows={requests} size={25}>
      {(page) => (
        <Table
          label="Requests"
          columns={[...COLUMNS, actionColumn("9rem", actions)]}
          rows={page}
          rowKey={({ license, deployment }) => `${license} ${deployment}`}
        />
      )}
    </Paged>
  );
}
