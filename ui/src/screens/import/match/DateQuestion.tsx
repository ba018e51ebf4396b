import { useState } from "react";
import type { DateOrder } from "@/api";
import { Callout } from "@/components/Callout";
import { RadioCards } from "@/components/RadioCards";
import type { Matching } from "./matching";

const ORDERS = [
  { value: "dmy", label: "Day first", description: "04/05 is 4 May" },
  { value: "mdy", label: "Month first", description: "04/05 is 5 April" },
] as const;

export function DateQuestion({ plan, options, change }: Matching) {
  const open = plan.questions.flatMap(({ field, message }) => (field === "date_order" ? message : [])).join("\n");
  // An answered question leaves the plan, but stays on screen, so that nothing moves and it can be answered again.
  const [answered, setAnswered] = useState("");
  const question = open || answered;
  if (!open && !options.date_order) return null;

  function answer(order: DateOrder) {
    setAnswered(question);
    change({ date_order: order });
  }
  return (
    <div className="flex flex-col gap-2">
      <RadioCards label="Date order" columns={2} options={ORDERS} value={options.date_order} onChange={answer} />
      {question && <Callout tone={options.date_order ? "neutral" : "warning"}>{question}</Callout>}
    </div>
  );
}
