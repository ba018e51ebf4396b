import { Link } from "@tanstack/react-router";
import { lazy, Suspense, type ReactNode } from "react";
import type { Figure } from "@/api";
import { Card } from "@/components/Card";
import { Section } from "@/components/Section";
import { Skeleton } from "@/components/Skeleton";
import { cn } from "@/lib/cn";
import type { MonthChartProps } from "./MonthChart";

/** Each tells itself from its neighbours, in light and in dark. */
export const COLORS = {
  indigo: "#6a66ee",
  teal: "#1fa79b",
  amber: "#e8a93a",
  pink: "#dc6b9e",
  sky: "#55aeee",
  olive: "#8aa83c",
  grey: "#a7a9b7",
};

interface FigureLinkProps {
  figure: Figure;
  className?: string;
  children: ReactNode;
}

/** Opens the licenses behind a figure. */
export function FigureLink({ figure, className, children }: FigureLinkProps) {
  return (
    <Link
      to="/licenses"
      search={{ figure: figure.behind }}
      className={cn("rounded-md px-2 -outline-offset-2 hover:bg-subtle", className)}
    >
      {children}
    </Link>
  );
}

/** A name, and at the far side its value. */
export function FigureRow({ figure, value, children }: FigureLinkProps & { value: string }) {
  return (
    <FigureLink figure={figure} className="flex min-h-7 items-center gap-2">
      {children} <span className="ml-auto shrink-0 font-medium tabular-nums">{value}</span>
    </FigureLink>
  );
}

/** A large value under its name. */
export function Headline({ figure, value, children }: FigureLinkProps & { value: string }) {
  return (
    <FigureLink figure={figure} className="block w-fit py-1">
      <span className="flex items-center gap-1.5 text-xs text-muted">{children}</span>{" "}
      <span className="block text-2xl font-semibold tracking-tight">{value}</span>
    </FigureLink>
  );
}

export function Swatch({ color }: { color: string }) {
  return <span aria-hidden className="size-2 shrink-0 rounded-xs" style={{ background: color }} />;
}

/** How a figure is counted. */
export function Method({ children }: { children: ReactNode }) {
  return <p className="text-xs text-muted">{children}</p>;
}

export function Panel({ title, actions, children }: { title: string; actions?: ReactNode; children: ReactNode }) {
  return (
    <Card>
      <Section {...{ title, actions }} className="h-full">
        {children}
      </Section>
    </Card>
  );
}

// The chart library is a third of the bundle, and the figures need not wait for it.
const MonthChart = lazy(async () => ({ default: (await import("./MonthChart")).MonthChart }));

export function Chart({ className, ...chart }: MonthChartProps & { className: string }) {
  return (
    <div className={cn("relative", className)}>
      <Suspense fallback={<Skeleton lines={6} className="py-3" />}>
        <MonthChart {...chart} />
      </Suspense>
    </div>
  );
}
