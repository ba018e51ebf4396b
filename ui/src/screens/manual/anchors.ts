interface Node {
  type: string;
  value?: string;
  children?: Node[];
  data?: object;
}

/** Prefixed, so that no heading can take the id of something else in the window. */
export function anchorId(anchor: string): string {
  return `manual-${anchor}`;
}

const textOf = (node: Node): string => node.value ?? node.children?.map(textOf).join("") ?? "";

/** A remark plugin. Headings get the anchors that GitHub gives them, and so do the glossary's `<a id="…">` marks. */
export function remarkAnchors() {
  return function mark(node: Node): void {
    const named = node.type === "html" && /^<a id="([\w-]+)">/.exec(textOf(node))?.[1];
    if (named) {
      Object.assign(node, { type: "text", value: "", data: { hName: "span", hProperties: { id: anchorId(named) } } });
    } else if (node.type === "heading") {
      const slug = textOf(node)
        .toLowerCase()
        .replace(/[^\p{L}\p{N} _-]/gu, "")
        .replaceAll(" ", "-");
      node.data = { hProperties: { id: anchorId(slug) } };
    }
    node.children?.forEach(mark);
  };
}
