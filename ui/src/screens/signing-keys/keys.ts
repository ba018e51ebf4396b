import { queryOptions, useQuery } from "@tanstack/react-query";
import { api, type CustodyState, type KeyStage, type SigningKeyView } from "@/api";
import { toAppError } from "@/lib/errors";
import { useMay } from "@/shell/workspace";

export const signingKeys = queryOptions({ queryKey: ["signing-keys"], queryFn: api.signingKeys });

/** Of several keys at one stage, the newest. */
export function keyAt(stage: KeyStage, keys: readonly SigningKeyView[]): SigningKeyView | undefined {
  return keys.filter((key) => key.stage === stage).at(-1);
}

/** Asking may bring up the keyring's prompt, so it happens on arrival, on request, and when another key is in use. */
export function useCustody(keys: readonly SigningKeyView[]) {
  const active = keyAt("active", keys);
  return useQuery({
    queryKey: ["custody", active?.kid, active?.held_here],
    queryFn: api.custody,
    meta: { manual: true },
    refetchOnWindowFocus: false,
    gcTime: 0,
  });
}

/** Why this desk cannot sign. */
export type Obstacle = Exclude<CustodyState, "ready">;

/** What is known without asking the keyring, which may prompt. Null where nothing stands in the way so far. */
export function useKnownObstacle(): Obstacle | null {
  const admin = useMay("administer");
  const { data } = useQuery(signingKeys);
  if (!admin) return "held_elsewhere";
  if (!data) return null;
  const active = keyAt("active", data.keys);
  if (!active) return "no_active_key";
  return active.held_here ? null : "held_elsewhere";
}

const OBSTACLES: Partial<Record<string, Obstacle>> = {
  key_missing: "missing",
  keyring_locked: "locked",
  keyring_unavailable: "unavailable",
  passphrase_needed: "passphrase_needed",
};

/** Null for a failure that is not the key store's. */
export function obstacleOf(thrown: unknown): Obstacle | null {
  const { code, field } = toAppError(thrown);
  return field === null ? (OBSTACLES[code] ?? null) : null;
}
