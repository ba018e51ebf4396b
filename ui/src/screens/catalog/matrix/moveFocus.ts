import type { KeyboardEvent } from "react";

const STEPS: Partial<Record<string, [rows: number, columns: number]>> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

/** Arrow keys move between the matrix's checkboxes, of which there are too many to pass through with Tab. */
export function moveFocus(event: KeyboardEvent<HTMLTableElement>): void {
  const step = STEPS[event.key];
  if (!step) return;
  const grid = [...event.currentTarget.rows]
    .map((row) => [...row.querySelectorAll<HTMLElement>("[role=checkbox]")])
    .filter((boxes) => boxes.length > 0);
  const box = event.target as HTMLElement;
  const row = grid.findIndex((boxes) => boxes.includes(box));
  const column = grid[row]?.indexOf(box);
  if (column === undefined) return;
  event.preventDefault();
  grid[row + step[0]]?.[column + step[1]]?.focus();
}
