import { createElement } from "react";
import { renderToStaticMarkup } from "react-dom/server";
import Markdown from "react-markdown";
import remarkGfm from "remark-gfm";
import { expect, test } from "vitest";
import { anchorId, remarkAnchors } from "./anchors";
import { PAGES, readPage, resolveLink } from "./pages";

async function render(page: string): Promise<[string, string]> {
  const options = { skipHtml: true, remarkPlugins: [remarkGfm, remarkAnchors], children: await readPage(page) };
  return [page, renderToStaticMarkup(createElement(Markdown, options))];
}

const rendered = new Map(await Promise.all(["", ...PAGES].map(render)));

function linksOn(page: string) {
  const found = [...(rendered.get(page) ?? "").matchAll(/<(?:a href|img src)="([^"]*)"/g)];
  return found.map(([, href = ""]) => ({ href, target: resolveLink(page, href) }));
}

test("the contents list every page", () => {
  const listed = linksOn("").flatMap(({ target }) => ("page" in target ? [target.page] : []));
  expect(listed).toContain("clients/php");
  expect(new Set(listed)).toEqual(new Set(PAGES));
});

test.each([...rendered.keys()])("each link and picture on the page '%s' leads somewhere", (page) => {
  const broken = linksOn(page).filter(({ target }) => {
    if ("outside" in target) return target.outside.startsWith("docs/");
    return "page" in target && target.anchor && !rendered.get(target.page)?.includes(`id="${anchorId(target.anchor)}"`);
  });
  expect(broken.map(({ href }) => href)).toEqual([]);
});
