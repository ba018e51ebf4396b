import readme from "../../../../README.md?raw";

const DOCS = "../../../../docs/";
const TEXTS = import.meta.glob<string>("../../../../docs/**/*.md", { query: "?raw", import: "default" });
const PICTURES = import.meta.glob<string>("../../../../docs/images/*.png", { import: "default", eager: true });

export const PAGES = Object.keys(TEXTS).map((path) => path.slice(DOCS.length, -".md".length));

/** The contents, whose name is empty, are the README's table of pages. Null where there is no such page. */
export async function readPage(page: string): Promise<string | null> {
  if (page === "") return `# Contents\n\n${readme.slice(readme.indexOf("## Manual")).match(/^\|.*/gm)?.join("\n")}`;
  return (await TEXTS[`${DOCS}${page}.md`]?.()) ?? null;
}

export type Target = { page: string; anchor?: string } | { picture: string } | { outside: string };

/** Where a link on `page` leads. What the window does not hold is `outside`: an address, or a path in the source. */
export function resolveLink(page: string, href: string): Target {
  const url = new URL(href, `file:///${page ? `docs/${page}` : "README"}.md`);
  if (url.protocol !== "file:") return { outside: href };
  const path = url.pathname.replace(/^\/docs\//, DOCS);
  if (path in TEXTS) return { page: path.slice(DOCS.length, -".md".length), anchor: url.hash.slice(1) || undefined };
  const picture = PICTURES[path];
  return picture ? { picture } : { outside: url.pathname.slice(1) };
}
