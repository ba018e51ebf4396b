import { useQuery } from "@tanstack/react-query";
import { Link, useNavigate } from "@tanstack/react-router";
import { ChevronDown } from "lucide-react";
import { useState } from "react";
import { useForm, useWatch } from "react-hook-form";
import { api, queries, type FullCatalog, type IssueRequest, type LicenseView } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { DescriptionList } from "@/components/DescriptionList";
import { FormDialog } from "@/components/FormDialog";
import { TextField } from "@/components/TextField";
import { formatList, plural } from "@/lib/words";
import { splitList, type Values } from "@/screens/license/changes/change";
import { HandOverDialog } from "@/screens/license/HandOverDialog";
import { customerLabel } from "@/screens/license/Subject";
import { TierField } from "@/screens/license/tier/TierField";
import { formatExpiry } from "@/screens/licenses/columns";
import { announce } from "@/shell/announce";
import { MoreFields } from "./MoreFields";

export interface IssueTo {
  email?: string | null;
  name?: string | null;
}

export function IssueDialog({ to, onClose }: { to: IssueTo; onClose: () => void }) {
  const navigate = useNavigate();
  const { data: catalog } = useQuery(queries.catalog);
  const form = useForm<Values>({ defaultValues: { email: to.email ?? "", name: to.name ?? "", tier: "" } });
  const tier = useWatch({ control: form.control, name: "tier" });
  const [more, setMore] = useState(false);
  const [issued, setIssued] = useState<LicenseView>();
  const noTiers = catalog?.tiers.every(({ archived }) => archived);

  async function submit(values: Values) {
    const { license, done } = await api.issueLicense(toRequest(values));
    announce(done);
    setIssued(license);
    await navigate({ to: "/licenses/$id", params: { id: license.id } });
  }

  if (issued) {
    const facts = [
      { label: "Customer", value: <bdi>{customerLabel(issued)}</bdi> },
      { label: "Tier", value: issued.tier_name },
      { label: "Expires", value: formatExpiry(issued.expires_at) },
    ];
    return (
      <HandOverDialog title="License issued" name="key" text={issued.key} keyOf={issued.id} onClose={onClose}>
        <DescriptionList items={facts} />
      </HandOverDialog>
    );
  }
  return (
    <FormDialog
      title="Issue a license"
      form={form}
      onSubmit={submit}
      submitLabel="Issue license"
      submitDisabled={noTiers}
      onClose={onClose}
    >
      {noTiers && (
        <Callout title="There is no tier to issue yet">
          Add one in{" "}
          <Link to="/catalog" className="link" onClick={onClose}>
            the catalog
          </Link>{" "}
          first.
        </Callout>
      )}
      <div className="grid grid-cols-2 gap-3.5">
        <TextField
          name="email"
          label="Email"
          inputMode="email"
          hint="A known address adds to that customer."
          rules={{ required: "Enter the customer's email address." }}
        />
        <TextField name="name" label="Name" optional />
      </div>
      <TierField label="Tier" hint={catalog && describeTier(catalog, tier)} />
      {more ? (
        <MoreFields />
      ) : (
        <Button size="sm" variant="ghost" icon={ChevronDown} className="-ml-2 self-start" onClick={() => setMore(true)}>
          More options
        </Button>
      )}
    </FormDialog>
  );
}

function toRequest({ max_activations = "", allowed_domains, allowed_ips, ...text }: Values): IssueRequest {
  const seats = max_activations.trim().toLowerCase().replace("unlimited", "-1");
  return {
    ...Object.fromEntries(Object.entries(text).filter(([, value]) => value)),
    max_activations: seats ? Number(seats) : null,
    allowed_domains: splitList(allowed_domains),
    allowed_ips: splitList(allowed_ips),
  };
}

function describeTier({ tiers, products }: FullCatalog, key?: string): string | undefined {
  const tier = tiers.find((each) => each.key === key);
  if (!tier) return undefined;
  const names = tier.products.map((code) =>
    code === "*" ? "Every product" : (products.find((each) => each.code === code)?.name ?? code),
  );
  const seats = tier.max_activations < 0 ? "unlimited seats" : plural(tier.max_activations, "seat");
  return [formatList(names), tier.binding !== "none" && seats].filter(Boolean).join(" · ");
}
