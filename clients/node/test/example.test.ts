import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { serve, startKeydesk } from "./support/keydesk.js";
import { send } from "./support/relay.js";

const keydesk = await startKeydesk();

async function startExample(data = keydesk.path()) {
  const flags = ["--server", keydesk.url, "--public-key", keydesk.publicKey, "--data", data, "--port", "0"];
  const { url, stop } = await serve(process.execPath, [join(import.meta.dirname, "../example/main.js"), ...flags]);
  onTestFinished(stop);
  const get = (path: string, headers = {}) => send(url, "GET", { path, headers, body: "" });
  const csrf = /name="csrf" value="(\w+)"/.exec((await get("/")).body)?.[1] ?? "";
  const post = (path: string, fields = {}) =>
    send(url, "POST", { path, headers: {}, body: new URLSearchParams({ csrf, ...fields }).toString() });
  /** The settings page's facts, by their labels. */
  const facts = async () => {
    const rows = (await get("/")).body.matchAll(/<dt>(.*?)<\/dt>\s*<dd>(?:<.*?>)?(.*?)</gs);
    return Object.fromEntries([...rows].map(([, name = "", value]) => [name, value]));
  };
  return { url, data, get, post, facts };
}

test("a key is activated, kept over a restart, checked and removed", async () => {
  const issued = await keydesk.issue();
  const first = await startExample();
  expect(first.url).toMatch("http://127.0.0.1:");
  expect(await first.facts()).toMatchObject({ Plan: "Community", Status: "No license" });
  expect((await first.post("/activate", { key: issued.key })).status).toBe(303);

  const { get, post, facts } = await startExample(first.data);
  expect(await facts()).toEqual({
    Plan: "Business",
    Status: "Active",
    Key: `${issued.key.slice(0, 4)}••••••••${issued.key.slice(-4)}`,
    Expiry: expect.stringContaining(issued.expires_at.slice(0, 4)) as string,
    "Last check": expect.stringMatching(/\d\d:\d\d UTC$/) as string,
    "Machine ID": (await keydesk.seats(issued))[0],
  });
  expect((await get("/")).body).not.toContain(issued.key);
  expect([(await get("/audit_log")).status, (await get("/api/audit-log")).status]).toEqual([200, 200]);

  await keydesk.change(issued, { status: "suspended" });
  await post("/check");
  expect(await facts()).toMatchObject({ Plan: "Community", Status: "Suspended" });
  await post("/remove");
  expect((await facts()).Status).toBe("No license");
  expect(await keydesk.seats(issued)).toEqual([]);
});

test("a paid page shows the upgrade dialog, and a core page does not", async () => {
  const { get } = await startExample();
  const [paid, api, core] = await Promise.all([get("/audit_log"), get("/api/audit-log"), get("/projects")]);
  expect([paid.status, api.status, core.status]).toEqual([403, 403, 200]);
  expect(paid.body).toMatch(/<dialog open.*Audit log is not in your plan/s);
  expect(api.body).toContain("upgrade_required");
  expect(core.body).not.toContain("<dialog");
});

test("forms need the page's token, and pages need a local host name", async () => {
  const { get, post, facts } = await startExample();
  const { key } = await keydesk.issue();
  for (const csrf of ["", "0".repeat(64)]) expect((await post("/activate", { key, csrf })).status).toBe(403);
  expect((await post("/activate", { key: "k".repeat(5000) })).status).toBe(403);
  expect((await facts()).Status).toBe("No license");

  await post("/activate", { key });
  expect((await post("/remove", { csrf: "" })).status).toBe(403);
  expect((await get("/remove")).body).toContain("Remove the license?");
  expect((await facts()).Status).toBe("Active");
  expect((await get("/", { host: "localhost.example.com" })).status).toBe(403);
});

test("what was typed, and what the server says, is only text", async () => {
  const { post, facts } = await startExample();
  const refused = await post("/activate", { key: '"><b>' });
  expect(refused.status).toBe(422);
  expect(refused.body).toContain('value="&#34;&#62;&#60;b&#62;"');
  expect(refused.body).toContain("No license has this key.");

  await post("/activate", { key: (await keydesk.issue({ tier_name: "<i>R&D" })).key });
  expect((await facts()).Plan).toBe("&#60;i&#62;R&#38;D");
});
