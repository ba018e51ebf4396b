import { expect, test } from "vitest";
import { requireFeature, requireLimit, type Middleware } from "../src/index.js";
import { listen } from "./support/relay.js";
import { installation } from "./support/site.js";

async function through(gate: Middleware) {
  const url = await listen((request, response) => {
    gate(request, response, (error) => response.writeHead(error ? 500 : 200).end("{}"));
  });
  const reply = await fetch(url);
  return { status: reply.status, body: await reply.json() };
}

test("a feature that is off gets 403 and an upgrade message", async () => {
  const license = await installation().open();
  expect((await through(requireFeature(license, "projects"))).status).toBe(200);
  expect(await through(requireFeature(license, "sso", { upgradeUrl: "/plans" }))).toEqual({
    status: 403,
    body: {
      error: {
        code: "upgrade_required",
        message: "Your plan does not include sso. Upgrade to use it.",
        feature: "sso",
        upgrade_url: "/plans",
      },
    },
  });
});

test("a limit lets the last one in, and refuses the next", async () => {
  const license = await installation().open();
  expect((await through(requireLimit(license, "users", () => 2))).status).toBe(200);
  expect(await through(requireLimit(license, "users", () => Promise.resolve(3), { message: "Full." }))).toEqual({
    status: 403,
    body: { error: { code: "limit_reached", message: "Full.", limit: "users", max: 3 } },
  });
});

test("a count that fails goes to the error handler", async () => {
  const license = await installation().open();
  const count = () => {
    throw new Error("The database is down.");
  };
  expect((await through(requireLimit(license, "users", count))).status).toBe(500);
});
