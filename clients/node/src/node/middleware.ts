import type { IncomingMessage, ServerResponse } from "node:http";
import type { License } from "./license.js";

/** As in Connect and Express. With plain `node:http`, pass the handler as `next`. */
export type Middleware<Request = IncomingMessage> = (
  request: Request,
  response: ServerResponse,
  next: (error?: unknown) => void,
) => void;

export interface Upgrade {
  /** Replaces the English message. */
  message?: string;
  /** Where to buy, sent as `upgrade_url`. */
  upgradeUrl?: string;
}

/** Answers 403 unless the feature is on. */
export function requireFeature(license: License, feature: string, upgrade: Upgrade = {}): Middleware {
  const message = `Your plan does not include ${feature}. Upgrade to use it.`;
  return (_request, response, next) => {
    if (license.has(feature)) next();
    else refuse(response, { code: "upgrade_required", message, feature }, upgrade);
  };
}

/** Answers 403 unless there is room for one more than `count` gives. If `count` fails, `next` gets the error. */
export function requireLimit<Request extends IncomingMessage>(
  license: License,
  limit: string,
  count: (request: Request) => number | Promise<number>,
  upgrade: Upgrade = {},
): Middleware<Request> {
  const message = `Your plan allows no more ${limit}. Upgrade to add more.`;
  return (request, response, next) => {
    const counted = async () => count(request);
    counted().then(
      (present) => {
        if (license.withinLimit(limit, present + 1)) next();
        else refuse(response, { code: "limit_reached", message, limit, max: license.limit(limit) ?? 0 }, upgrade);
      },
      // To Express, `next(undefined)` means "go on".
      (cause: unknown) => next(cause instanceof Error ? cause : new Error(`Counting ${limit} failed.`, { cause })),
    );
  };
}

/** It does not say why the license falls short, since anyone may be asking. */
function refuse(response: ServerResponse, error: Record<string, unknown>, { message, upgradeUrl }: Upgrade): void {
  response.writeHead(403, { "Content-Type": "application/json", "Cache-Control": "no-store" });
  response.end(JSON.stringify({ error: { ...error, message: message ?? error.message, upgrade_url: upgradeUrl } }));
}
