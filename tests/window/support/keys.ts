import { Key, type WebDriver } from "selenium-webdriver";

const NAMED: Record<string, string> = {
  ctrl: Key.CONTROL,
  mod: Key.CONTROL,
  shift: Key.SHIFT,
  alt: Key.ALT,
  enter: Key.RETURN,
  escape: Key.ESCAPE,
  tab: Key.TAB,
  space: Key.SPACE,
  backspace: Key.BACK_SPACE,
  delete: Key.DELETE,
  arrowup: Key.ARROW_UP,
  arrowdown: Key.ARROW_DOWN,
  arrowleft: Key.ARROW_LEFT,
  arrowright: Key.ARROW_RIGHT,
  home: Key.HOME,
  end: Key.END,
  pageup: Key.PAGE_UP,
  pagedown: Key.PAGE_DOWN,
};

/** Presses a chord such as "Enter" or "Ctrl+k" on whatever has the focus. */
export async function pressChord(driver: WebDriver, chord: string): Promise<void> {
  const keys = chord.split("+").map((key) => {
    const code = key.length === 1 ? key : NAMED[key.toLowerCase()];
    if (code === undefined) throw new Error(`There is no key called "${key}"`);
    return code;
  });
  const actions = driver.actions({ async: true });
  for (const key of keys) actions.keyDown(key);
  for (const key of keys.toReversed()) actions.keyUp(key);
  await actions.perform();
}

/** The driver drops a line feed instead of pressing Enter for it. */
export function keystrokes(text: string): string {
  return text.replaceAll("\n", Key.RETURN);
}
