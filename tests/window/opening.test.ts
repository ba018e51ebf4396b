import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect } from "vitest";
import { test } from "./support";
import { Daemon } from "./support/daemon";

test("a workspace that another program holds is reported, and opens once it is free", async ({ session }) => {
  await mkdir(session.home);
  await writeFile(join(session.home, "keydesk.db"), "");
  const hold = ["--no-fork", join(session.home, "keydesk.lock"), "sh", "-c", "echo held; exec sleep 300"];
  const holder = new Daemon("flock", hold, session.env);
  try {
    await holder.ready(() => /held/.exec(holder.stdout)?.[0]);
    const app = await session.launch();
    await expect.poll(() => app.text(), { timeout: 90_000 }).toContain("The workspace does not answer");
    await holder.stop();
    await app.click("button", "Try again");
    await app.find("button", /^Look around sample data/);
  } finally {
    await holder.stop();
  }
});

test("a right click offers the webview's menu only in a field or on selected text", async ({ session }) => {
  const app = await session.launch();
  await app.click("button", /^Connect to a server/);
  await app.fill("Server address", "https://licensing.example");
  const opensMenu = (selector: string, selecting: string | null = null) =>
    app.driver.executeScript<boolean>(
      `const [target, selected] = [...arguments].map((selector) => selector && document.querySelector(selector));
       if (selected) getSelection().selectAllChildren(selected);
       const text = new Range();
       text.selectNodeContents(target);
       const { x, y } = text.getBoundingClientRect();
       const click = { bubbles: true, cancelable: true, clientX: x + 4, clientY: y + 4 };
       return target.dispatchEvent(new MouseEvent("contextmenu", click));`,
      selector,
      selecting,
    );

  expect(await opensMenu("input")).toBe(true);
  expect(await opensMenu("h1")).toBe(false);
  expect(await opensMenu("h1", "h1")).toBe(true);
  expect(await opensMenu("label", "h1")).toBe(false);
});
