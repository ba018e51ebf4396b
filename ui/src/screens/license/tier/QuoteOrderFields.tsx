import { useFormContext, useWatch } from "react-hook-form";
import { Checkbox } from "@/components/Checkbox";
import { NotifyField, OrderIdField } from "../orders/sharedFields";

/** Registers `record`, `id` and `notify` in the form around it. */
export function QuoteOrderFields() {
  const { register } = useFormContext();
  const recording = useWatch<{ record: boolean }>({ name: "record" });
  return (
    <>
      <Checkbox label="Record the quote as an order" className="self-start" {...register("record")} />
      {recording && (
        <div className="grid grid-cols-2 items-start gap-3.5">
          <OrderIdField />
          <NotifyField className="mt-7.5 justify-self-start" />
        </div>
      )}
    </>
  );
}
