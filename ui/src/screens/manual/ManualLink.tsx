import { Link } from "@tanstack/react-router";
import type { ReactNode } from "react";

interface ManualLinkProps {
  /** Its path under docs/, without ".md"; empty for the contents. */
  page: string;
  anchor?: string;
  children: ReactNode;
}

export function ManualLink({ page, anchor, children }: ManualLinkProps) {
  return (
    <Link
      to="/manual/$"
      params={{ _splat: page }}
      hash={anchor}
      activeOptions={{ exact: true, includeHash: true }}
      className="link"
    >
      {children}
    </Link>
  );
}
