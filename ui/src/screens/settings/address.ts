const TABS = ["general", "health", "stripe", "mail", "page", "tokens", "webhooks", "deliveries"] as const;

export type SettingsTab = (typeof TABS)[number];

export function parseSettingsSearch(search: Record<string, unknown>): { tab?: SettingsTab } {
  return { tab: TABS.find((tab) => tab === search.tab) };
}
