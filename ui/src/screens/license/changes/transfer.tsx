import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useFormContext, useWatch } from "react-hook-form";
import { api, type CustomerRow } from "@/api";
import { TextField } from "@/components/TextField";
import { Truncate } from "@/components/Truncate";
import { useDebounced } from "@/lib/useDebounced";
import { plural } from "@/lib/words";
import type { Change, Values } from "./change";

const SUGGESTIONS = 4;
const LICENSES_SEARCHED = 20;

export const TRANSFER: Change = {
  verb: "Transfer",
  about: "The key, sites and expiry stay. Nobody is mailed, and the former owner still knows the key.",
  defaults: { email: "", name: "" },
  fields: <NewOwnerFields />,
  action: ({ email = "", name }) => (/@.+\../.test(email) ? { type: "transfer", email, name: name || null } : null),
};

function NewOwnerFields() {
  const { setValue, setFocus } = useFormContext<Values>();
  const typed = (useWatch<Values>({ name: "email" }) as string).trim();
  const search = useDebounced(typed, 150);
  const found = useQuery({
    queryKey: ["new-owners", search],
    queryFn: async () => (search ? (await api.listCustomers(search, null, LICENSES_SEARCHED)).rows : []),
    placeholderData: keepPreviousData,
  });
  const customers = found.data?.filter(({ email }) => email !== null) ?? [];
  const known = customers.find(({ email }) => email === typed.toLowerCase());

  function choose({ email }: CustomerRow) {
    setValue("email", email ?? "", { shouldValidate: true });
    setFocus("email");
  }

  return (
    <>
      <TextField
        name="email"
        label="New owner"
        placeholder="Their email address, or a name to look up"
        hint={
          known ? (
            <>
              Goes to <bdi>{known.label}</bdi>, who has {plural(known.licenses, "license")}.
            </>
          ) : (
            "An unknown address makes a new customer."
          )
        }
        rules={{
          validate: (email: string) =>
            TRANSFER.action({ email }) !== null || "Enter an email address, or choose a customer.",
        }}
      />
      {!known && customers.length > 0 && (
        <ul aria-label="Matching customers" className="-mt-1.5 rounded-lg border p-1">
          {customers.slice(0, SUGGESTIONS).map((customer) => (
            <li key={customer.id}>
              <button
                type="button"
                onClick={() => choose(customer)}
                className="flex h-7 w-full items-center gap-2 rounded px-2 -outline-offset-2 hover:bg-hover"
              >
                <Truncate className="font-medium">{customer.label}</Truncate>
                {customer.email !== customer.label && (
                  <Truncate className="text-muted">{customer.email ?? ""}</Truncate>
                )}
                <span className="ml-auto shrink-0 text-xs text-muted">{plural(customer.licenses, "license")}</span>
              </button>
            </li>
          ))}
        </ul>
      )}
      {!known && <TextField name="name" label="Name of a new customer" optional />}
    </>
  );
}
