/** @import { IncomingMessage } from "node:http" */
import { randomBytes, timingSafeEqual } from "node:crypto";
import { text } from "node:stream/consumers";

const MAX_FORM_BYTES = 4096;

/** Other sites cannot read our pages, so they cannot put this in a form. With logins, make one for each. */
export const csrfToken = randomBytes(32).toString("hex");

/**
 * A site that points its own name at 127.0.0.1 could otherwise read the token.
 * @param {IncomingMessage} request
 */
export function isLocalHost(request) {
  return /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(request.headers.host ?? "");
}

/**
 * Gives the fields, or nothing for a form that did not come from one of our pages.
 * @param {IncomingMessage} request
 */
export async function readForm(request) {
  if (Number(request.headers["content-length"] ?? Infinity) > MAX_FORM_BYTES) return undefined;
  const form = new URLSearchParams(await text(request));
  const given = Buffer.from(form.get("csrf") ?? "");
  return given.length === csrfToken.length && timingSafeEqual(given, Buffer.from(csrfToken)) ? form : undefined;
}
