import { readFile, writeFile } from "node:fs/promises";
import { expect } from "vitest";
import { fromRoot, test, type Cli } from "./support";
import { deskWith, goTo, issue, LONG } from "./support/desks";
import { dismissToasts, show } from "./support/licenses";
import { expectLooksRight } from "./support/looks";

const UNTIDY = `Key,Email,Customer,Plan,Status,Valid until,${LONG.tier}
HARBOR-0001-AAAA,${LONG.email},${LONG.name},CRM,active,04/05/2091,wholesale
ORCHARD-0002-BBBB,bo@orchard.example,Orchard Books,${LONG.tier},snoozed,06/07/2091,retail
QUARRY-0003-CCCC,not an address,Quarry Tools,CRM,active,08/09/2091,retail
`;

async function exists(cli: Cli, key: string): Promise<boolean> {
  return (await cli.run("license", "show", key)).status === 0;
}

test("a WooCommerce export is imported with its tiers matched, and a filter and the history are exported", async ({
  session,
}) => {
  const cli = await deskWith(session);
  const app = await session.launch();
  await app.find("button", "Import from a file");
  await expectLooksRight(app, "import-first-steps");
  await app.click("button", "Import from a file");
  await app.see("Drop a file anywhere");
  await expectLooksRight(app, "import-choose");
  await app.click("button", "Choose file…");
  await app.chooseFile(fromRoot("tests/fixtures/imports/woocommerce.csv"));
  await app.see("from License Manager for WooCommerce");
  await app.see("2 names not matched");
  expect(await app.value("Column license_key")).toBe("key");
  await app.select("Tier for 88", "CRM");
  await app.see("1 name not matched");
  await expectLooksRight(app, "import-match");
  await app.select("Default tier", "POS");
  await expect.poll(() => app.value("Tier for 91")).toBe("pos");

  await app.click("button", "Preview import");
  await app.within("group", "Counts").see("New 3 Changed 0 Unchanged 0 Refused 0");
  await app.see(/not imported: .*times_activated/);
  expect(await exists(cli, "AB12-CD34-EF56-GH78")).toBe(false);
  await app.click("button", "Import 3 licenses");
  await app.see("Imported 3 licenses");
  expect(await show(cli, "AB12-CD34-EF56-GH78")).toMatchObject({ tier: "crm" });
  expect(await show(cli, "ST78-UV90-WX12-YZ34")).toMatchObject({ tier: "pos", expires_at: null });

  await app.click("button", "View licenses");
  await app.within("group", "Filters").click("button", "Tier");
  await app.click("menuitem", "CRM");
  await app.see("Licenses 2");
  await app.click("button", "Export");
  await app.within("dialog").see("2 licenses");
  await expectLooksRight(app, "export");
  await app.click("radio", "XLSX");
  await app.click("button", "Export…");
  await app.chooseFile(session.path("crm.xlsx"));
  await app.see("Exported 2 licenses");
  const other = await deskWith(session, undefined, session.path("other"));
  expect(await other.json("import", session.path("crm.xlsx"))).toMatchObject({ created: 2 });
  expect(await show(other, "AB12-CD34-EF56-GH78")).toEqual(await show(cli, "AB12-CD34-EF56-GH78"));
  expect(await exists(other, "ST78-UV90-WX12-YZ34")).toBe(false);

  await goTo(app, "History");
  await app.click("button", "Export");
  await app.within("dialog", "Export history").click("button", "Export…");
  await app.chooseFile(session.path("history.csv"));
  await app.see(/Exported \d+ changes/);
  expect(await readFile(session.path("history.csv"), "utf8")).toMatch(/actor,customer[^]*Imported/);
});

test("an untidy file's questions are asked, its bad row is skipped and saved, and the import is undone", async ({
  session,
}) => {
  const cli = await deskWith(session);
  await issue(cli, "base", "bo@orchard.example", "--key", "ORCHARD-0002-BBBB");
  await writeFile(session.path("customers.csv"), UNTIDY);
  const app = await session.launch();
  await app.find("navigation", "Screens");
  await app.press("Ctrl+k");
  await app.within("dialog").fill(/Find a license/, "import");
  await app.click("option", /Import licenses/);
  await app.click("button", "Choose file…");
  await app.chooseFile(session.path("customers.csv"));

  await app.see(/is ambiguous: .04\/05\/2091. \(row 2\)/);
  await app.see("Answer 1 question first");
  expect(await (await app.find("button", "Preview import")).isEnabled()).toBe(false);
  await expectLooksRight(app, "import-questions");
  await app.click("button", "Advanced options");
  await app.fill("Encoding", "klingon\n");
  await app.see("The file could not be read");
  await expectLooksRight(app, "import-unreadable");
  await app.fill("Encoding", "utf-8\n");
  await app.click("radio", "Day first");
  await app.select(`Column ${LONG.tier}`, "Notes");
  await app.select(`Tier for ${LONG.tier}`, "POS");
  await app.select("Status for snoozed", "Suspended");
  await app.click("button", "Preview import");

  await app.within("group", "Counts").see("New 1 Changed 1 Unchanged 0 Refused 1");
  await app.within("table", "Refused rows").see(/4 .* Email .*not an address/);
  expect(await (await app.find("button", "Import 2 licenses")).isEnabled()).toBe(false);
  await expectLooksRight(app, "import-preview");
  await app.click("button", "Save refused rows…");
  await app.chooseFile(session.path("refused.csv"));
  await app.see("Saved the refused rows");
  const refused = await readFile(session.path("refused.csv"), "utf8");
  expect(refused.trim().split("\n").slice(1)).toEqual([expect.stringMatching(/^QUARRY-0003-CCCC,.*Row 4/)]);
  await dismissToasts(app);

  await app.click("checkbox", "Import the good rows, and skip these");
  await app.click("button", "Import 2 licenses");
  await app.see("1 row was skipped");
  await app.click("tab", "New");
  await expectLooksRight(app, "import-done");
  const harbor = await show(cli, "HARBOR-0001-AAAA");
  expect(harbor).toMatchObject({ name: LONG.name, notes: "wholesale" });
  expect(harbor.expires_at).toMatch(/^2091-05-04/);
  expect(await show(cli, "ORCHARD-0002-BBBB")).toMatchObject({ tier: "pos", status: "suspended" });

  await app.click("button", "Undo import");
  await app.see("Undid the import of 2 licenses");
  expect(await exists(cli, "HARBOR-0001-AAAA")).toBe(false);
  expect(await show(cli, "ORCHARD-0002-BBBB")).toMatchObject({ tier: "base", status: "active" });

  await app.press("Ctrl+9");
  await app.see("Releases need a server");
  await expectLooksRight(app, "releases-alone");
});

/** Each license's stop, if it has one, its expiry and its seats. Whether it has expired depends on today's date. */
const RIVALS = {
  "gumroad.csv": [
    "Gumroad",
    "never 1; cancelled never 1; never 3; cancelled never 1; suspended never 1; 2027-11-05 3; 2026-07-10 1",
  ],
  "software-license-manager.csv": [
    "Software License Manager",
    "2031-03-31 5; 2031-06-01 1; suspended 2031-07-01 3; never 2; 2025-01-15 1",
  ],
  "digital-license-manager.csv": [
    "Digital License Manager",
    "2031-04-30 -1; 2031-05-31 2; suspended 2031-06-15 1; never 3; 2031-07-02 1",
  ],
  "freemius.csv": ["Freemius", "2031-03-31 5; 2031-06-01 -1; never 3; cancelled 2031-08-01 1; 2025-01-15 1"],
  "lemon-squeezy.csv": [
    "Lemon Squeezy",
    "2031-03-31 -1; never 5; suspended 2031-07-01 3; suspended 2031-08-01 2; 2025-01-15 1",
  ],
  "keygen.json": ["Keygen", "2031-03-31 5; 2031-06-01 3; never -1; suspended 2031-08-01 2; never 1; 2025-01-15 1"],
} as const;

test("six rivals' exports read right with no choices, in the window and on the command line", async ({ session }) => {
  const [cli, other] = [await deskWith(session), await deskWith(session, undefined, session.path("other"))];
  const terms = async (desk: Cli) => {
    type Listed = { status: string; expires_at: string | null; max_activations: number };
    const { licenses } = await desk.json<{ licenses: Listed[] }>("license", "list");
    const line = ({ status, expires_at, max_activations }: Listed) =>
      `${status} ${expires_at?.slice(0, 10) ?? "never"} ${max_activations}`.replace(/^(active|expired) /, "");
    return licenses.map(line).sort();
  };
  const app = await session.launch();
  const expected: string[] = [];
  for (const [name, [rival, rows]] of Object.entries(RIVALS)) {
    const [file, count] = [fromRoot("tests/fixtures/imports", name), rows.split("; ").length];
    await goTo(app, "Overview");
    await app.press("Ctrl+k");
    await app.within("dialog").fill(/Find a license/, "import");
    await app.click("option", /Import licenses/);
    await app.click("button", "Choose file…");
    await app.chooseFile(file);
    await app.see(`from ${rival}`);
    if (rival === "Gumroad") await expectLooksRight(app, "import-gumroad");
    await app.click("button", "Preview import");
    await app.click("button", `Import ${count} licenses`);
    await app.see(`Imported ${count} licenses`);
    await dismissToasts(app);
    await other.json("import", file);
    expected.push(...rows.split("; "));
    expect([await terms(cli), await terms(other)], name).toEqual([expected.sort(), expected]);
  }
});
