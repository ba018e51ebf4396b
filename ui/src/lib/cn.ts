import { clsx, type ClassValue } from "clsx";
import { twMerge } from "tailwind-merge";

/** Joins class names; of two that conflict the later wins, so a caller can override a component's own. */
export function cn(...classes: ClassValue[]): string {
  return twMerge(clsx(classes));
}
