import { Timeline } from "@/screens/history/Timeline";
import { LicenseOfflineKeys } from "@/screens/offline/LicenseOfflineKeys";
import { ActionButton } from "./ActionButton";
import { ActivityTab } from "./activity/ActivityTab";
import { OrdersTab } from "./orders/OrdersTab";
import { AddOns } from "./sections/AddOns";
import { Holds } from "./sections/Holds";
import { Notes } from "./sections/Notes";
import { Seats } from "./sections/Seats";
import { Terms } from "./sections/Terms";
import type { OpenLicense } from "./useLicenseActions";

/** A new section or tab of a license's page is one line here. A tab is mounted only while it is chosen. */
export function licenseTabs(record: OpenLicense) {
  const details = (
    <div className="flex flex-col gap-5">
      <Holds {...record} />
      <Seats {...record} />
      <AddOns {...record} />
      <Terms {...record} />
      <Notes {...record} />
    </div>
  );
  const offline = (
    <div className="flex flex-col gap-3">
      <LicenseOfflineKeys license={record.license.id} />
      <ActionButton action={record.actions.sign} className="self-start" />
    </div>
  );
  return [
    { value: "details", label: "Details", content: details },
    { value: "orders", label: "Orders", count: record.orders.length || undefined, content: <OrdersTab {...record} /> },
    {
      value: "activity",
      label: "Activity",
      content: <ActivityTab key={record.license.id} license={record.license.id} />,
    },
    { value: "timeline", label: "Timeline", content: <Timeline license={record.license.id} /> },
    { value: "offline", label: "Offline keys", content: offline },
  ];
}
