import { useState } from "react";
import { Callout } from "@/components/Callout";
import { Checkbox } from "@/components/Checkbox";
import { sentence } from "@/lib/sentence";

/** Asks about what may be a mistake. A yes holds only for the warnings that it was given to. */
export function useWarnings(shown: readonly string[] = []) {
  const [accepted, setAccepted] = useState<readonly string[]>([]);
  const allows = (warnings: readonly string[]) => warnings.every((warning) => accepted.includes(warning));
  const question = shown.length > 0 && (
    <Callout tone="warning">
      <p className="mb-1">{shown.map(sentence).join("\n")}</p>
      <Checkbox
        label="Do it all the same"
        checked={allows(shown)}
        onChange={(event) => setAccepted(event.target.checked ? shown : [])}
        className="font-medium"
      />
    </Callout>
  );
  return { question, unanswered: !allows(shown), allows };
}
