import { api, type LicenseId, type LicensePage, type Selection } from "@/api";

const PAGE = 1000;

/** For a job that takes ids rather than a filter. */
export async function selectedIds(selection: Selection): Promise<LicenseId[]> {
  if (selection.type === "licenses") return selection.ids;
  const { filter, except } = selection;
  const ids = new Set<LicenseId>();
  let after: string | null = null;
  do {
    const page: LicensePage = await api.listLicenses({
      filter,
      order: { by: "newest", reversed: false },
      after,
      limit: PAGE,
    });
    for (const row of page.rows) ids.add(row.id);
    after = page.next;
  } while (after);
  for (const id of except) ids.delete(id);
  return [...ids];
}
