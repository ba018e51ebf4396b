const counts = new Intl.NumberFormat("en");
const lists = new Intl.ListFormat("en-GB");

/** "12,000" */
export function formatCount(count: number): string {
  return counts.format(count);
}

/** "1 license", "1,200 licenses" */
export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

/** "CRM, HRM and POS" */
export function formatList(items: readonly string[]): string {
  return lists.format(items);
}
