import { useQuery } from "@tanstack/react-query";
import { serverQueries } from "@/api";
import { toAppError } from "@/lib/errors";

export const FOLLOW_EVERY = 3000;

/** `isOlder`: a format-1 server, which has notices and a log, and none of the rest. */
export function useMailSetup() {
  const mail = useQuery({
    ...serverQueries.mail,
    refetchInterval: ({ state: { data, error } }) => (!error && data?.waiting ? FOLLOW_EVERY : false),
  });
  return { mail, isOlder: toAppError(mail.error).code === "unsupported_protocol" };
}
