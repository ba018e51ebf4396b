// What WebDriver cannot reach. Xvfb has no window manager, so focus and size are set by hand.

import type { Session } from "./session";
import { waitFor } from "./wait";

/** From the bottom of the stack: the main window, then any dialog. */
async function visibleWindows(session: Session): Promise<string[]> {
  // xdotool exits with 1 when nothing matches.
  const found = await session
    .exec("xdotool", "search", "--onlyvisible", "--maxdepth", "1", "--class", ".")
    .catch(() => "");
  return found.split("\n").filter(Boolean);
}

function mainWindow(session: Session): Promise<string> {
  return waitFor("the window to open", async () => (await visibleWindows(session))[0]);
}

export async function focusWindow(session: Session): Promise<void> {
  // The real pointer is parked outside the window, where it hovers over nothing.
  await session.exec("xdotool", "mousemove", "1599", "999", "windowfocus", "--sync", await mainWindow(session));
}

export async function resizeWindow(session: Session, widerBy: number, tallerBy: number): Promise<void> {
  const window = await mainWindow(session);
  const geometry = await session.exec("xdotool", "getwindowgeometry", window);
  const [, width, height] = /Geometry: (\d+)x(\d+)/.exec(geometry) ?? [];
  await session.exec(
    "xdotool",
    "windowsize",
    window,
    String(Number(width) + widerBy),
    String(Number(height) + tallerBy),
  );
}

/** Types `path` into GTK's file chooser, or cancels it. To save, name a file that does not exist yet. */
export async function answerFileDialog(session: Session, path: string | null): Promise<void> {
  const dialog = await waitFor("a file dialog", async () => (await visibleWindows(session))[1]);
  await session.exec("xdotool", "windowfocus", "--sync", dialog, "sleep", "0.3");
  if (path !== null) {
    // A leading slash opens the location field; select-all then replaces it, or a suggested name.
    await session.exec("xdotool", "key", "slash", "sleep", "0.3", "key", "ctrl+a", "type", "--delay", "8", path);
  }
  // GTK ignores Enter until it has looked the path up.
  await waitFor("the file dialog to close", async () => {
    if (!(await visibleWindows(session)).includes(dialog)) return true;
    await session.exec("xdotool", "sleep", "0.3", "key", path === null ? "Escape" : "Return", "sleep", "0.5");
    return false;
  });
  await focusWindow(session);
}
