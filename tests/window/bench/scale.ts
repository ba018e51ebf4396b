import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { test, type App, type Session } from "../support";
import { goTo } from "../support/desks";
import { CLI_BIN } from "../support/paths";
import { report } from "./report";

const SMALL = 1000;
const LARGE = Number(process.env.KEYDESK_BENCH_LARGE ?? 1_000_000);
const OPENINGS = 7;
const SEARCHES = 25;

/** Runs in the page. Follows a link, and gives the time until the screen's charts are painted. */
function openCharts(name: string, done: (time: number) => void): void {
  const links = [...document.querySelectorAll<HTMLElement>("nav a")];
  const start = performance.now();
  links.find((link) => link.textContent.startsWith(name))?.click();
  const look = () => {
    const charts = [...document.querySelectorAll("main .recharts-wrapper")];
    const isDrawn = charts.length >= 2 && charts.every((chart) => chart.querySelector(".recharts-bar-rectangle"));
    if (isDrawn) setTimeout(() => done(performance.now() - start));
    else requestAnimationFrame(look);
  };
  look();
}

/** Runs in the page. Types an address with a slip at its end, and times the key that takes the slip back. */
function findByTyping(email: string, done: (time: number) => void): void {
  const box = document.querySelector("main [type=search]");
  const type = (text: string) => {
    Reflect.set(HTMLInputElement.prototype, "value", text, box);
    box?.dispatchEvent(new Event("input", { bubbles: true }));
  };
  const when = (isShown: boolean, then: () => void) => {
    const rows = document.querySelector("main [role=grid]")?.textContent ?? "";
    if (rows.includes(email) === isShown) setTimeout(then);
    else requestAnimationFrame(() => when(isShown, then));
  };
  const next = (length: number) => {
    type(`${email}~`.slice(0, length));
    if (length <= email.length) return void setTimeout(() => next(length + 1), 80);
    when(false, () => {
      const start = performance.now();
      type(email);
      requestAnimationFrame(() => when(true, () => done(performance.now() - start)));
    });
  };
  next(1);
}

/** Each after a reload, so that the page remembers nothing. */
async function openings(app: App, screen: string, count: number): Promise<number[]> {
  const times = [];
  for (let round = 0; round < count; round++) {
    await goTo(app, "Catalog");
    await app.driver.navigate().refresh();
    await sleep(1500);
    times.push(await app.driver.executeAsyncScript<number>(openCharts, screen));
  }
  return times;
}

async function measure(session: Session, licenses: number) {
  const home = session.path(String(licenses));
  execFileSync(CLI_BIN, ["--home", home, "demo", "--licenses", String(licenses)], { env: session.env });
  const ask = (query: string) => session.exec("sqlite3", "-readonly", `${home}/keydesk.db`, query);
  const emails = [];
  for (let n = 1; n <= licenses; n += licenses / SEARCHES) {
    const page = ["license", "list", "--limit", "1", "--after", `${n + 1}:${n + 1}`];
    emails.push((await session.cli(home).json<{ licenses: [{ email: string }] }>(...page)).licenses[0].email);
  }
  const app = await session.launch({ home });
  const [untidy] = await openings(app, "Business", 1);
  console.log(`the owner's figures at ${licenses}, before the window has been idle (ms)  ${untidy?.toFixed(0)}`);
  // An idle window brings the totals up to date, and then merges the search index.
  const progress =
    "SELECT n, n = (SELECT max(n) FROM listing), (SELECT max(id) FROM listing_search_data) FROM totalled";
  for (let last = "", now = await ask(progress); now !== last || !now.includes("|1|"); now = await ask(progress)) {
    last = now;
    await sleep(5000);
  }
  const [overview, business] = [await openings(app, "Overview", OPENINGS), await openings(app, "Business", OPENINGS)];
  await goTo(app, "Licenses");
  await app.find("grid");
  const typing = [];
  for (const email of emails) typing.push(await app.driver.executeAsyncScript<number>(findByTyping, email));
  await app.stop();
  return { overview, business, typing };
}

test.runIf(LARGE > 0)("a large workspace against a small one", { timeout: 3_600_000 }, async ({ session }) => {
  const [small, large] = [await measure(session, SMALL), await measure(session, LARGE)];
  report(`last keystroke to painted results, ${LARGE} against ${SMALL}`, large.typing, small.typing, 1.5);
  report("the overview with its charts", large.overview, small.overview, 3);
  report("the owner's figures with their charts", large.business, small.business, 3);
});
