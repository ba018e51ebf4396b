import { test, type Session } from "../support";
import { deskWith } from "../support/desks";
import { report } from "./report";

const LICENSES = 100_000;
const LAUNCHES = 9;
const TARGET = 1.2;

/** Runs in the page. Opens Licenses as soon as it can be, and gives the time at which `text` is painted there. */
function openList(text: string, done: (time: number) => void): void {
  const look = () => {
    const isOpen = location.hash.startsWith("#/licenses");
    if (!isOpen) document.querySelector<HTMLElement>('a[href*="#/licenses"]')?.click();
    if (isOpen && document.querySelector("main")?.textContent.includes(text)) done(Date.now());
    else requestAnimationFrame(look);
  };
  look();
}

async function launch(session: Session, home: string, text: string): Promise<number> {
  const app = await session.launch({ home, focus: false });
  const shownAt = await app.driver.executeAsyncScript<number>(openList, text);
  await app.stop();
  return shownAt - app.launchedAt;
}

test("launch to a usable list", async ({ session }) => {
  const [empty, full] = [session.path("empty"), session.path("full")];
  await deskWith(session, undefined, empty);
  await session.cli(full).json("demo", "--licenses", String(LICENSES));
  const [whenEmpty, whenFull]: [number[], number[]] = [[], []];
  for (let round = 0; round < LAUNCHES; round++) {
    whenEmpty.push(await launch(session, empty, "No licenses yet"));
    whenFull.push(await launch(session, full, "••••"));
  }
  report("launch to a usable list, 100,000 against none", whenFull, whenEmpty, TARGET);
});
