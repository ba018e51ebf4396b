import { useMutation, useQueryClient } from "@tanstack/react-query";
import { useState } from "react";
import { api, serverQueries, useStoreAnswer, type Assignment, type UnmatchedSale } from "@/api";
import { AskDialog } from "@/components/AskDialog";
import { Button } from "@/components/Button";
import { Paged } from "@/components/Paged";
import { Section } from "@/components/Section";
import { toast } from "@/lib/toast";
import { ChooseLicenseDialog } from "@/screens/offline/ChooseLicenseDialog";
import { buyer, SaleSummary } from "./SaleSummary";
import { TierButtons } from "./TierButtons";

interface Answer {
  sale: UnmatchedSale;
  assigned: Assignment;
  /** Completes "The sale now has …". */
  given: string;
}

export function UnmatchedSales({ sales }: { sales: UnmatchedSale[] }) {
  const client = useQueryClient();
  const store = useStoreAnswer(serverQueries.stripe);
  const [open, setOpen] = useState<{ dialog: "license" | "dismiss"; sale: UnmatchedSale } | null>(null);
  const close = () => setOpen(null);
  const assign = useMutation({
    mutationFn: ({ sale, assigned }: Answer) => store(api.assignSale(sale.id, assigned)),
    onSuccess: (_, { sale, given }) => toast.success(`The sale now has ${given}`, { description: buyer(sale) }),
    onError: (error) => toast.error(error),
  });

  async function dismiss({ id }: UnmatchedSale) {
    await api.dismissSale(id);
    await client.invalidateQueries(serverQueries.stripe);
    toast.success("Dismissed the sale");
  }

  const row = (sale: UnmatchedSale) => (
    <li key={sale.id} aria-label={buyer(sale)} className="flex flex-col gap-2 px-3 py-2.5">
      <SaleSummary {...sale} />
      <fieldset disabled={assign.isPending} className="flex min-w-0 flex-wrap items-center gap-2">
        {sale.takes_tier && (
          <TierButtons
            sale={sale}
            onChoose={({ key, name }) => assign.mutate({ sale, assigned: { tier: key }, given: `the tier ${name}` })}
          />
        )}
        {sale.takes_license && (
          <Button size="sm" onClick={() => setOpen({ dialog: "license", sale })}>
            Give it a license…
          </Button>
        )}
        <Button size="sm" variant="ghost" className="ml-auto" onClick={() => setOpen({ dialog: "dismiss", sale })}>
          Dismiss…
        </Button>
      </fieldset>
    </li>
  );

  return (
    <Section title="Needs attention">
      {sales.length === 0 ? (
        <p className="rounded-lg border border-dashed p-3 text-center text-muted">
          Nothing waits. A sale that matches no tier or license is kept here.
        </p>
      ) : (
        <Paged rows={sales} size={5}>
          {(page) => <ul className="divide-y rounded-lg border">{page.map(row)}</ul>}
        </Paged>
      )}
      {open?.dialog === "license" && (
        <ChooseLicenseDialog
          onChoose={(license) => {
            assign.mutate({ sale: open.sale, assigned: { license }, given: "its license" });
            close();
          }}
          onClose={close}
        />
      )}
      {open?.dialog === "dismiss" && (
        <AskDialog
          title="Dismiss this sale?"
          description={buyer(open.sale)}
          confirmLabel="Dismiss sale"
          onConfirm={() => dismiss(open.sale)}
          onClose={close}
        >
          Keydesk forgets its events, and the buyer gets no key for it. Nothing changes in Stripe.
        </AskDialog>
      )}
    </Section>
  );
}
