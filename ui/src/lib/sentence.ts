import { withDates } from "./dates";
import { withUnicodeDomains } from "./sites";

/** The host words its sentences for terminals and APIs too. This is one of them as the window shows it. */
export function sentence(text: string): string {
  return withUnicodeDomains(withDates(text));
}
