import { memo, type ReactNode } from "react";
import Markdown, { type Components } from "react-markdown";
import remarkGfm from "remark-gfm";
import { CodeBlock } from "@/components/CodeBlock";
import { CopyButton } from "@/components/CopyButton";
import { remarkAnchors } from "./anchors";
import { ManualLink } from "./ManualLink";
import { resolveLink } from "./pages";

export const Prose = memo(function Prose({ page, text }: { page: string; text: string }) {
  const components: Components = {
    // The screen's own title is the h1.
    h1: "h2",
    h2: "h3",
    h3: "h4",
    a: ({ href = "", children }) => <ProseLink {...{ page, href, children }} />,
    img: ({ src = "", alt }) => {
      const target = resolveLink(page, src);
      return "picture" in target ? <img src={target.picture} alt={alt} /> : alt;
    },
    pre: ({ node }) => {
      const [code] = node?.children ?? [];
      const [source] = code?.type === "element" ? code.children : [];
      return (
        <CodeBlock label="example" className="max-h-none">
          {source?.type === "text" ? source.value.trimEnd() : ""}
        </CodeBlock>
      );
    },
  };
  return (
    <Markdown skipHtml remarkPlugins={[remarkGfm, remarkAnchors]} components={components}>
      {text}
    </Markdown>
  );
});

/** The window never leaves its own pages, so any other address is only offered for copying. */
function ProseLink({ page, href, children }: { page: string; href: string; children: ReactNode }) {
  const target = resolveLink(page, href);
  if ("page" in target) return <ManualLink {...target}>{children}</ManualLink>;
  if ("picture" in target) return children;
  return (
    <>
      {children}
      <CopyButton text={target.outside} label={`Copy ${target.outside}`} className="-my-1 translate-y-0.5" />
    </>
  );
}
