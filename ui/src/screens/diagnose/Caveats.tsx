import { Callout } from "@/components/Callout";
import { sentence } from "@/lib/sentence";

/** These go below every button: a sync takes them away, and must not move another button under the pointer. */
export function Caveats({ caveats }: { caveats: string[] }) {
  return caveats.length > 0 && <Callout tone="warning">{caveats.map(sentence).join("\n")}</Callout>;
}
