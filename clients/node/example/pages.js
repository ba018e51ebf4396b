/** @import { State, Status } from "@keydesk/client" */
/** @import { Html } from "./html.js" */
import { html } from "./html.js";

/** @typedef {{ name: string, title: string, about: string }} Feature */
/** @typedef {{ message: string, key: string | null }} Problem A refused form, and the key if it had one. */

export const UPGRADE_URL = "https://example.com/pricing";

/** @type {Feature[]} */
export const FEATURES = [
  { name: "projects", title: "Projects", about: "Plan and track your team's work." },
  { name: "audit_log", title: "Audit log", about: "See who changed what, and when." },
];

/** @type {Record<State, string>} */
const WORDS = {
  unlicensed: "No license",
  valid: "Active",
  grace: "Renewal due",
  outage: "Active, not confirmed",
  unreachable: "Not confirmed",
  expired: "Expired",
  suspended: "Suspended",
  cancelled: "Cancelled",
  revoked: "Revoked",
  invalid: "Not valid",
  wrong_deployment: "Wrong installation",
  clock_error: "Clock error",
};

const day = new Intl.DateTimeFormat("en-GB", { dateStyle: "long", timeZone: "UTC" });
const minute = new Intl.DateTimeFormat("en-GB", { dateStyle: "long", timeStyle: "short", timeZone: "UTC" });

/** @type {(status: Status, csrf: string, problem?: Problem) => Html} */
export const settingsPage = (status, csrf, problem) => {
  const token = html`<input type="hidden" name="csrf" value="${csrf}" />`;
  const keyProblem = problem?.key != null && problem.message;
  return layout(
    "License",
    html`<p class="lead">A license key unlocks paid features. Everything else works without one.</p>
      ${problem?.key === null && html`<p class="notice bad" role="alert">${problem.message}</p>`} ${notice(status)}
      <section>
        ${facts(status)}
        ${
          status.source &&
          html`<form method="post" action="/check" class="actions">
            ${token}
            <button>Check now</button>
            <a href="/remove" class="button danger">Remove license…</a>
          </form>`
        }
      </section>
      <section>
        <form method="post" action="/activate">
          ${token}
          <label for="key">${status.source ? "Replace the license key" : "License key"}</label>
          <div class="field">
            <input
              id="key"
              name="key"
              value="${problem?.key}"
              required
              autocomplete="off"
              spellcheck="false"
              aria-describedby="hint"
              aria-invalid="${String(Boolean(keyProblem))}"
            />
            <button class="${!status.grantsAccess && "primary"}">Activate</button>
          </div>
          <p id="hint">${keyProblem || "It is in the email that you got with your purchase."}</p>
        </form>
      </section>`,
  );
};

/** @param {string} csrf */
export const removalPage = (csrf) =>
  layout(
    "License",
    html``,
    html`<dialog open aria-modal="true" aria-labelledby="removal">
      <h2 id="removal">Remove the license?</h2>
      <p>Paid features stop here, and the key can be used on another machine. You will need it to activate again.</p>
      <form method="post" action="/remove" class="actions">
        <input type="hidden" name="csrf" value="${csrf}" />
        <a href="/" class="quiet" autofocus>Keep it</a>
        <button class="danger">Remove license</button>
      </form>
    </dialog>`,
  );

/** @type {(feature: Feature, allowed: boolean) => Html} */
export const featurePage = ({ title, about }, allowed) =>
  layout(title, html`<p class="lead">${about}</p>`, allowed ? undefined : upgradeDialog(title));

/** @type {(title: string) => Html} */
const upgradeDialog = (title) =>
  html`<dialog open aria-modal="true" aria-labelledby="upgrade">
    <h2 id="upgrade">${title} is not in your plan</h2>
    <p>Upgrade to use it, or enter a license key if you have one.</p>
    <div class="actions">
      <a href="/projects" class="quiet">Not now</a>
      <a href="/" class="button">Enter a key</a>
      <a href="${UPGRADE_URL}" class="button primary" autofocus>See plans</a>
    </div>
  </dialog>`;

/** @param {Status} status */
function notice({ state, grantsAccess, message, failure, fallsBackAt }) {
  if (state === "outage" && fallsBackAt) {
    return html`<p class="notice warn">${failure} Paid features keep working until ${time(fallsBackAt)}.</p>`;
  }
  if (state === "valid" || state === "unlicensed") return undefined;
  return html`<p class="notice ${grantsAccess ? "warn" : "bad"}">${message}</p>`;
}

/** @param {Status} status */
function facts({ state, grantsAccess, tierName, maskedKey, expiresAt, machineId, checkedAt }) {
  const tone = state === "unlicensed" ? "" : state === "valid" ? "good" : grantsAccess ? "warn" : "bad";
  return html`<dl>
    ${fact("Plan", (grantsAccess && tierName) || "Community")}
    ${fact("Status", html`<span class="badge ${tone}">${WORDS[state]}</span>`)}
    ${maskedKey && fact("Key", html`<code>${maskedKey}</code>`)}
    ${tierName && fact("Expiry", expiresAt ? day.format(expiresAt) : "Never")}
    ${checkedAt && fact("Last check", time(checkedAt))}
    ${fact("Machine ID", html`<code class="id">${machineId}</code>`)}
  </dl>`;
}

/** @type {(name: string, value: Html | string) => Html} */
const fact = (name, value) =>
  html`<dt>${name}</dt>
    <dd>${value}</dd>`;

/** @param {Date} date */
const time = (date) => `${minute.format(date)} UTC`;

/** @type {(title: string, content: Html, dialog?: Html) => Html} */
const layout = (title, content, dialog) => {
  const links = [...FEATURES, { name: "", title: "License" }].map(
    (link) => html`<a href="/${link.name}" aria-current="${link.title === title ? "page" : "false"}">${link.title}</a>`,
  );
  return html`<!doctype html>
    <html lang="en">
      <meta name="viewport" content="width=device-width, initial-scale=1" />
      <title>${title} · Acme</title>
      <link rel="stylesheet" href="/style.css" />
      <div ${dialog && "inert"}>
        <header>
          <nav><strong>Acme</strong>${links}</nav>
        </header>
        <main>
          <h1>${title}</h1>
          ${content}
        </main>
      </div>
      ${dialog}
    </html>`;
};
