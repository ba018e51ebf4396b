import { ChevronLeft, ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { IconButton } from "./IconButton";

interface PageButtonsProps {
  isFirst: boolean;
  isLast: boolean;
  onPrevious: () => void;
  onNext: () => void;
  /** Says which page this is. */
  children: ReactNode;
}

export function PageButtons({ isFirst, isLast, onPrevious, onNext, children }: PageButtonsProps) {
  if (isFirst && isLast) return null;
  return (
    <div className="flex items-center justify-end gap-1">
      <span aria-live="polite" className="mr-1 text-muted tabular-nums">
        {children}
      </span>
      <IconButton icon={ChevronLeft} label="Previous page" disabled={isFirst} onClick={onPrevious} />
      <IconButton icon={ChevronRight} label="Next page" disabled={isLast} onClick={onNext} />
    </div>
  );
}
