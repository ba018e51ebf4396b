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

/** "512 B", "1.4 kB", "38 MB" */
export function formatSize(bytes: number): string {
  const units = ["B", "kB", "MB", "GB"];
  let size = bytes;
  while (size >= 999.5 && units.length > 1) {
    size /= 1000;
    units.shift();
  }
  return `${counts.format(Number(size.toFixed(size < 10 ? 1 : 0)))} ${units[0]}`;
}
