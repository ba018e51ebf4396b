import { Link } from "@tanstack/react-router";
import type { ReactNode } from "react";
import type { LicenseDetail } from "@/api";
import { PageHeader } from "@/components/PageHeader";
import { PendingMark } from "@/components/PendingMark";
import { ScreenBody } from "@/components/ScreenBody";
import { StatusBadge } from "@/components/StatusBadge";
import { Tabs } from "@/components/Tabs";
import { OfferActions } from "@/shell/actions";
import { Facts } from "./Facts";
import { SharingNotice } from "./SharingNotice";
import { StatusNotice } from "./StatusNotice";
import { useCustomerLabel } from "./Subject";
import { Suspensions } from "./Suspensions";
import { licenseTabs } from "./tabs";
import { Toolbar } from "./Toolbar";
import { useLicenseActions } from "./useLicenseActions";

interface LicensePageProps {
  detail: LicenseDetail;
  /** The next license is loading in its place, so a shortcut would act on the wrong one. */
  leaving: boolean;
  tab: string;
  onTab: (tab: string) => void;
  closeButton: ReactNode;
}

export function LicensePage({ detail, leaving, tab, onTab, closeButton }: LicensePageProps) {
  const { record, dialog } = useLicenseActions(detail);
  const { license, pending } = detail;
  const title = useCustomerLabel(license);
  const marks = (
    <>
      <StatusBadge status={license.status} />
      {pending && <PendingMark />}
    </>
  );
  const customer = (
    <Link
      to="/customers/$id"
      params={{ id: license.customer_id }}
      title="Open customer"
      className="link -my-0.5 block w-fit max-w-full truncate text-xs"
    >
      {(license.name && license.email) ?? "Open customer"}
    </Link>
  );
  return (
    <>
      <PageHeader level={2} title={title} meta={marks} description={customer} actions={closeButton} />
      <ScreenBody className="max-w-4xl gap-3 pt-2.5">
        <Toolbar {...record} />
        <StatusNotice {...record} />
        <Suspensions {...record} />
        <SharingNotice {...record} />
        <Facts {...record} />
        <Tabs label="About this license" tabs={licenseTabs(record)} value={tab} onChange={onTab} className="shrink-0" />
      </ScreenBody>
      {!leaving && <OfferActions contextual heading="This license" actions={Object.values(record.actions)} />}
      {dialog}
    </>
  );
}
