import { TextField } from "@/components/TextField";
import type { Change } from "./change";

export const RENEW: Change = {
  verb: "Renew",
  about: "Adds one term, from today or the expiry, whichever is later.",
  action: () => ({ type: "renew" }),
};

const DAYS = /^\s*\d{1,6}\s*$/;
const NOT_DAYS = "Enter a whole number of days.";

export const EXTEND: Change = {
  verb: "Extend",
  about: "Adds days, from today or the expiry, whichever is later.",
  defaults: { days: "30" },
  fields: (
    <TextField
      name="days"
      label="Days"
      inputMode="numeric"
      onFocus={(event) => event.target.select()}
      rules={{ required: NOT_DAYS, pattern: { value: DAYS, message: NOT_DAYS } }}
    />
  ),
  action: ({ days = "" }) => (DAYS.test(days) ? { type: "extend", days: Number(days) } : null),
};

export const SUSPEND: Change = {
  verb: "Suspend",
  about: "The key stops working until someone resumes it. The expiry does not move.",
  action: () => ({ type: "suspend" }),
};

export const RESUME: Change = {
  verb: "Resume",
  about: "Lifts one suspension: staff’s, if there is one. Any others stay.",
  action: () => ({ type: "resume" }),
};

export function lift(order: string): Change {
  return {
    verb: "Lift",
    title: "Lift suspension",
    about: `Lifts the suspension over order ${order}. The order stays as it is, and so does any other suspension.`,
    action: () => ({ type: "lift", order }),
  };
}

export const CANCEL: Change = {
  verb: "Cancel",
  about: "The key stops working now. Reinstating brings it back.",
  danger: true,
  action: () => ({ type: "cancel" }),
};

export const REINSTATE: Change = {
  verb: "Reinstate",
  about: "Lifts the cancellation. It adds no time: the expiry stays as it is.",
  action: () => ({ type: "reinstate" }),
};

export const REVOKE: Change = {
  verb: "Revoke",
  about: "The key stops working for good. This cannot be undone; to stop it for a while, suspend it.",
  danger: true,
  phrase: "revoke",
  action: () => ({ type: "revoke" }),
};
