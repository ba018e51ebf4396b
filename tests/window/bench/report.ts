function median(times: number[]): number {
  return times.toSorted((a, b) => a - b)[Math.floor(times.length / 2)] ?? NaN;
}

/** Compares the medians of two sets of times, in milliseconds. */
export function report(name: string, measured: number[], against: number[], most: number): void {
  const ratio = median(measured) / median(against);
  const times = `${median(measured).toFixed(0)} / ${median(against).toFixed(0)} = ${ratio.toFixed(2)}×`;
  console.log(`${name} (ms)  ${times}  (≤ ${most}: ${ratio <= most ? "met" : "MISSED"})`);
}
