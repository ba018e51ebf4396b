import { Link } from "@tanstack/react-router";
import type { ReactNode } from "react";
import type { LicenseFilter } from "@/api";
import { Tooltip } from "@/components/Tooltip";
import { toSearch } from "../licenses/filterSearch";

interface ChartLinkProps {
  /** Both the accessible name and the tooltip. */
  name: string;
  filter: LicenseFilter;
  tabIndex?: number;
  "data-place"?: number;
  children: ReactNode;
}

/** A real link inside a chart, so that a bar opens its list by keyboard as well as by pointer. */
export function ChartLink({ name, filter, children, ...rest }: ChartLinkProps) {
  return (
    <Tooltip label={name}>
      <Link
        to="/licenses"
        search={toSearch(filter)}
        role="link"
        tabIndex={0}
        aria-label={name}
        {...rest}
        className="cursor-pointer outline-none hover:opacity-80 focus-visible:[&>rect]:stroke-fg focus-visible:[&>rect]:stroke-2"
      >
        {children}
      </Link>
    </Tooltip>
  );
}
