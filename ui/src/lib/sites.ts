import { toUnicode } from "punycode/punycode.js";

/** Text with each international domain in it as its owner writes it: "bücher.example" for "xn--bcher-kva.example". */
export function withUnicodeDomains(text: string): string {
  return text.replace(/\bxn--[a-z0-9-]+/g, (label) => {
    try {
      return toUnicode(label);
    } catch {
      return label;
    }
  });
}
