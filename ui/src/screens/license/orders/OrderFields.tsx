import { useWatch } from "react-hook-form";
import type { OrderView } from "@/api";
import { DateField } from "@/components/DateField";
import { Field } from "@/components/Field";
import { Input } from "@/components/Input";
import { SelectField } from "@/components/SelectField";
import { TextField } from "@/components/TextField";
import { formatDate } from "@/lib/dates";
import { parseMoney, toMoneyInput } from "@/lib/money";
import { EVENTS, formatAmount } from "@/screens/orders/orderWords";
import { useDenied } from "@/shell/workspace";
import type { Values } from "../changes/change";
import { PRORATIONS } from "../tier/ProrationCards";
import { TierField } from "../tier/TierField";
import { FOLLOW_UPS, PAYMENTS, paymentsOpenTo, readOrder } from "./handOrder";
import { NotifyField, OrderIdField } from "./sharedFields";

function describe(payment: OrderView): string {
  return [EVENTS[payment.event], formatDate(payment.at), formatAmount(payment), payment.id].filter(Boolean).join(" · ");
}

export function OrderFields({ orders }: { orders: readonly OrderView[] }) {
  const { event, isPayment, payment, currency, takesAmount } = readOrder(useWatch<Values>(), orders);
  const followUps = orders.flatMap(({ state }) => (state ? FOLLOW_UPS[state] : []));
  const denied = useDenied("cancel");
  const isAmount = (text: string) =>
    !text.trim() || parseMoney(text, currency) !== null || `Write it like ${toMoneyInput(9900, currency)}.`;

  return (
    <div className="grid grid-cols-2 gap-3.5">
      <SelectField
        name="event"
        label="What happened"
        hint={denied && followUps.length > 0 && `Refunds and disputes: ${denied}`}
      >
        {[...new Set([...PAYMENTS, ...followUps])].map((each) => (
          <option key={each} value={each} disabled={denied !== undefined && !PAYMENTS.includes(each)}>
            {EVENTS[each]}
          </option>
        ))}
      </SelectField>
      <OrderIdField />
      {!isPayment && (
        <SelectField
          name="order"
          label="Payment"
          className="col-span-2"
          rules={{ validate: () => payment !== undefined || "Choose a payment." }}
        >
          <option value="">Choose a payment</option>
          {paymentsOpenTo(event, orders).map((each) => (
            <option key={each.id} value={each.id}>
              {describe(each)}
            </option>
          ))}
        </SelectField>
      )}
      {event === "upgrade" && (
        <>
          <TierField label="New tier" />
          <SelectField name="proration" label="Time left">
            {Object.entries(PRORATIONS).map(([value, label]) => (
              <option key={value} value={value}>
                {label}
              </option>
            ))}
          </SelectField>
        </>
      )}
      {takesAmount && (
        <div className="grid grid-cols-[minmax(0,1fr)_4.5rem] gap-2">
          <TextField
            name="amount"
            label="Amount"
            inputMode="decimal"
            placeholder={isPayment ? "Not known" : "All of it"}
            rules={{ validate: isAmount }}
          />
          {payment?.currency ? (
            <Field label="Currency">
              <Input readOnly value={payment.currency} />
            </Field>
          ) : (
            <TextField name="currency" label="Currency" placeholder="Code" />
          )}
        </div>
      )}
      {event === "renewal" && <DateField name="expires" label="Paid up to" optional hint="Else it adds one term." />}
      {isPayment && <NotifyField className="col-span-2 justify-self-start" />}
    </div>
  );
}
