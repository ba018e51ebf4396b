import type { LicenseError } from "./error.js";

/** Holds one ASCII string, which is already encrypted. One row of the product's own database will do. */
export interface Store {
  /** Gives null or undefined if nothing was ever written. */
  read(): Promise<string | null | undefined>;
  /** Replaces the value, wholly or not at all. */
  write(value: string): Promise<void>;
}

export interface Entitlements {
  tier: string;
  features: Record<string, boolean>;
  /** -1 is unlimited. */
  limits: Record<string, number>;
}

export interface LicenseOptions {
  /** https, or http on loopback. A product that takes only offline keys leaves this and `publicKey` out. */
  serverUrl?: string;
  /** From `keydesk server public-key`, as hex, base64, base64 DER or PEM. Of several, any will do. */
  publicKey?: string | readonly string[];
  /** The license must hold this product. */
  product?: string;
  /** Sent as well as the fingerprint, for tiers that count domains or allow only some. */
  domain?: string;
  /** Names this installation to the server, and is the deployment id of its offline keys. */
  fingerprint: string;
  store: Store;
  /** Encrypts what is stored: 32 or more random bytes or characters, kept apart from the store. */
  secret: string | Uint8Array;
  /** What the product allows without a working license, and for any name that a license does not mention. */
  fallback?: Partial<Entitlements>;
  offline?: {
    /** From `keydesk key public`. This is not the server's key. */
    publicKey: string | readonly string[];
    /** A signed revocation list. Once one has been given, it or a later one must be given at every start. */
    revocations?: string | Uint8Array;
  };
  /** Milliseconds since 1970; `Date.now` by default. */
  clock?: () => number;
  /** Milliseconds to wait for the server; 10,000 by default. */
  timeout?: number;
  /** Hears of trouble that has no caller to reject: a failed check, an unreadable store, a refused list. */
  onError?: (error: LicenseError) => void;
}

/** The license's entitlements apply in `valid`, `grace` and `outage`, and the fallback in all others. */
export type State =
  | "unlicensed"
  | "valid"
  | "grace"
  | "outage"
  | "unreachable"
  | "expired"
  | "suspended"
  | "cancelled"
  | "revoked"
  | "invalid"
  | "wrong_deployment"
  | "clock_error";

/** Safe to show to an administrator: the key is masked. */
export interface Status {
  state: State;
  /** Whether the license's entitlements apply, and not the fallback. */
  grantsAccess: boolean;
  /** The server's reason for a refusal, or why a stored license cannot be used. */
  reason: string | null;
  /** The state and what to do about it, in English. */
  message: string;
  source: "online" | "offline" | null;
  maskedKey: string | null;
  /** The key of the tier in force. */
  tier: string;
  /** The name of the license's tier, in force or not. */
  tierName: string | null;
  /** Null for a license that never ends. */
  expiresAt: Date | null;
  machineId: string;
  /** When the server last gave a signed answer. */
  checkedAt: Date | null;
  /** Why the latest check got no answer; null if it got one. */
  failure: string | null;
  /** In an outage, when paid features end unless the server answers. */
  fallsBackAt: Date | null;
}

export interface Usage {
  used: number;
  /** -1 is unlimited, here and in `limit`. */
  remaining: number;
  limit: number;
  /** `minute`, `hour`, `day`, `month` or `total`. */
  per: string;
  /** 80, 90 or 100, once that share of the quota is used. */
  warning: number | null;
}
