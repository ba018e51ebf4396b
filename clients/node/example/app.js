/** @import { IncomingMessage, RequestListener, ServerResponse } from "node:http" */
/** @import { License } from "@keydesk/client" */
/** @import { Html } from "./html.js" */
import { LicenseError, requireFeature } from "@keydesk/client";
import { readFileSync } from "node:fs";
import { csrfToken, isLocalHost, readForm } from "./forms.js";
import { featurePage, FEATURES, removalPage, settingsPage, UPGRADE_URL } from "./pages.js";

const STYLE = readFileSync(new URL("style.css", import.meta.url));
const POLICY = "default-src 'none'; style-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'";

/**
 * @param {License} license
 * @returns {RequestListener}
 */
export function app(license) {
  const needsAuditLog = requireFeature(license, "audit_log", { upgradeUrl: UPGRADE_URL });
  /** @type {Map<string, (form: URLSearchParams) => Promise<unknown>>} */
  const actions = new Map([
    ["/activate", (/** @type {URLSearchParams} */ form) => license.activate(form.get("key") ?? "")],
    ["/check", () => license.validate()],
    ["/remove", () => license.remove()],
  ]);

  /** @type {(path: string, response: ServerResponse, request: IncomingMessage) => void} */
  const show = (path, response, request) => {
    const feature = FEATURES.find(({ name }) => path === `/${name}`);
    if (feature) {
      const allowed = license.has(feature.name);
      page(response, allowed ? 200 : 403, featurePage(feature, allowed));
    } else if (path === "/") page(response, 200, settingsPage(license.status(), csrfToken));
    else if (path === "/remove") page(response, 200, removalPage(csrfToken));
    else if (path === "/style.css") send(response, 200, "text/css", STYLE);
    else if (path === "/api/audit-log")
      needsAuditLog(request, response, () => send(response, 200, "application/json", "[]"));
    else send(response, 404, "text/plain", "There is no such page.");
  };

  /** @type {(path: string, response: ServerResponse, request: IncomingMessage) => Promise<void>} */
  const act = async (path, response, request) => {
    const action = actions.get(path);
    const form = await readForm(request);
    if (!action || !form) {
      send(response, 403, "text/plain", "This form is out of date. Reload the page and try again.");
      return;
    }
    try {
      await action(form);
      response.writeHead(303, { Location: "/" }).end();
    } catch (error) {
      if (!(error instanceof LicenseError)) throw error;
      const problem = { message: error.message, key: form.get("key") };
      page(response, 422, settingsPage(license.status(), csrfToken, problem));
    }
  };

  return (request, response) => {
    const [path = ""] = (request.url ?? "").split("?");
    if (!isLocalHost(request)) send(response, 403, "text/plain", "Open this page as 127.0.0.1 or localhost.");
    else if (request.method !== "POST") show(path, response, request);
    else act(path, response, request).catch(() => send(response, 500, "text/plain", "That did not work."));
  };
}

/** @type {(response: ServerResponse, status: number, html: Html) => void} */
const page = (response, status, html) => send(response, status, "text/html", html.toString());

/** @type {(response: ServerResponse, status: number, type: string, body: string | Buffer) => void} */
const send = (response, status, type, body) => {
  response.writeHead(status, {
    "Content-Type": `${type}; charset=utf-8`,
    "Content-Security-Policy": POLICY,
    "Cache-Control": "no-store",
  });
  response.end(body);
};
