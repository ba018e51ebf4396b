import { createHashHistory, createRootRoute, createRoute, createRouter } from "@tanstack/react-router";
import { CatalogScreen } from "@/screens/catalog/CatalogScreen";
import { CustomerScreen } from "@/screens/customer/CustomerScreen";
import { CustomersScreen, parseCustomerSearch } from "@/screens/customer/CustomersScreen";
import { BusinessScreen } from "@/screens/business/BusinessScreen";
import { EmbedScreen } from "@/screens/embed/EmbedScreen";
import { ManualScreen } from "@/screens/manual/ManualScreen";
import { DiagnoseScreen } from "@/screens/diagnose/DiagnoseScreen";
import { HistoryScreen } from "@/screens/history/HistoryScreen";
import { parseImportSearch } from "@/screens/import/address";
import { ImportScreen } from "@/screens/import/ImportScreen";
import { LicenseScreen } from "@/screens/license/LicenseScreen";
import { parseSearch } from "@/screens/licenses/filterSearch";
import { LicensesScreen } from "@/screens/licenses/LicensesScreen";
import { OfflineScreen } from "@/screens/offline/OfflineScreen";
import { OverviewScreen } from "@/screens/overview/OverviewScreen";
import { ReleasesScreen } from "@/screens/releases/ReleasesScreen";
import { parseSettingsSearch } from "@/screens/settings/address";
import { SettingsScreen } from "@/screens/settings/SettingsScreen";
import { SigningKeysScreen } from "@/screens/signing-keys/SigningKeysScreen";
import { SyncScreen } from "@/screens/sync/SyncScreen";
import { Crashed, NotFound } from "@/shell/Crashed";
import { Gate } from "@/shell/Gate";

const root = createRootRoute({ component: Gate });
const getParentRoute = () => root;

const licenses = createRoute({
  getParentRoute,
  path: "/licenses",
  validateSearch: parseSearch,
  component: LicensesScreen,
});

const license = createRoute({ getParentRoute: () => licenses, path: "$id", component: LicenseScreen });
const diagnose = createRoute({
  getParentRoute,
  path: "/diagnose",
  validateSearch: ({ key }): { key?: string } => (typeof key === "string" ? { key } : {}),
  component: DiagnoseScreen,
});

// A new screen takes a line here, and one in shell/places.ts for the sidebar and the palette.
// Written inside `addChildren`, the routes would lose their types, and links would go unchecked.
const screens = [
  createRoute({ getParentRoute, path: "/", component: OverviewScreen }),
  licenses.addChildren([license]),
  createRoute({ getParentRoute, path: "/customers", validateSearch: parseCustomerSearch, component: CustomersScreen }),
  createRoute({ getParentRoute, path: "/customers/$id", component: CustomerScreen }),
  diagnose,
  createRoute({ getParentRoute, path: "/import", validateSearch: parseImportSearch, component: ImportScreen }),
  createRoute({ getParentRoute, path: "/catalog", component: CatalogScreen }),
  createRoute({ getParentRoute, path: "/business", component: BusinessScreen }),
  createRoute({ getParentRoute, path: "/embed", component: EmbedScreen }),
  createRoute({ getParentRoute, path: "/manual/$", component: ManualScreen }),
  createRoute({ getParentRoute, path: "/offline", component: OfflineScreen }),
  createRoute({ getParentRoute, path: "/signing-keys", component: SigningKeysScreen }),
  createRoute({ getParentRoute, path: "/history", component: HistoryScreen }),
  createRoute({ getParentRoute, path: "/sync", component: SyncScreen }),
  createRoute({ getParentRoute, path: "/releases", component: ReleasesScreen }),
  createRoute({ getParentRoute, path: "/settings", validateSearch: parseSettingsSearch, component: SettingsScreen }),
] as const;

export const router = createRouter({
  routeTree: root.addChildren(screens),
  history: createHashHistory(),
  // Each route is its own error boundary, so a screen that fails leaves the sidebar working.
  defaultErrorComponent: Crashed,
  defaultNotFoundComponent: NotFound,
});

declare module "@tanstack/react-router" {
  interface Register {
    router: typeof router;
  }
}
