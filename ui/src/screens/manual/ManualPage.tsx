import { useQuery } from "@tanstack/react-query";
import { useLocation } from "@tanstack/react-router";
import { BookX } from "lucide-react";
import { useEffect, useRef } from "react";
import { EmptyState } from "@/components/EmptyState";
import { Loaded } from "@/components/Loaded";
import { ScreenBody } from "@/components/ScreenBody";
import { anchorId } from "./anchors";
import { readPage } from "./pages";
import { Prose } from "./Prose";

export function ManualPage({ page }: { page: string }) {
  const query = useQuery({
    queryKey: ["manual", page],
    queryFn: () => readPage(page),
    meta: { manual: true },
    staleTime: Infinity,
  });
  const { hash } = useLocation();
  const article = useRef<HTMLElement>(null);

  // The focus moves along, so that the arrow keys scroll and Tab leads on from there.
  useEffect(() => {
    const target = document.getElementById(anchorId(hash)) ?? article.current;
    target?.setAttribute("tabindex", "-1");
    target?.focus({ preventScroll: true });
    target?.scrollIntoView();
  }, [hash, query.data]);

  return (
    <ScreenBody className="max-w-3xl">
      <Loaded query={query} lines={10}>
        {(text) =>
          text === null ? (
            <EmptyState icon={BookX} title="The manual has no such page" />
          ) : (
            <article ref={article} aria-label="Manual page" className="prose">
              <Prose page={page} text={text} />
            </article>
          )
        }
      </Loaded>
    </ScreenBody>
  );
}
