import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { By, type WebDriver, type WebElement } from "selenium-webdriver";
import { findViolations } from "./accessibility";
import { keystrokes, pressChord } from "./keys";
import { describe, locate, type Name, type Target } from "./locate";
import { fromRoot } from "./paths";
import { waitFor } from "./wait";

/** The window as a user meets it: by role, label and text. Every step waits for its target. */
export class Page {
  constructor(
    private readonly connect: () => WebDriver,
    private readonly scope: Target[] = [],
  ) {}

  get driver(): WebDriver {
    return this.connect();
  }

  /** The same helpers, confined to a dialog, row or region. */
  within(role: string, name?: Name): Page {
    return new Page(this.connect, [...this.scope, { role, name }]);
  }

  find(role: string, name?: Name): Promise<WebElement> {
    return this.act({ role, name }, () => Promise.resolve());
  }

  /** Does not wait; use it under `expect.poll`. */
  async count(role: string, name?: Name): Promise<number> {
    return (await locate(this.driver, [...this.scope, { role, name }])).length;
  }

  /** What a control that the role lacks says about who may use it. */
  async denial(role: string, name?: Name): Promise<string | null> {
    return (await this.find(role, name)).getAttribute("aria-description");
  }

  async gone(role: string, name?: Name): Promise<void> {
    await waitFor(`${describe([{ role, name }])} to go`, async () => (await this.count(role, name)) === 0);
  }

  async click(role: string, name?: Name): Promise<void> {
    await this.act({ role, name }, async (element) => {
      const script = "return arguments[0].matches(':disabled, [aria-disabled=true]')";
      if (await this.driver.executeScript<boolean>(script, element)) throw new Error("it is disabled");
      await element.click();
    });
  }

  /** Replaces what a text field holds, by typing. */
  async fill(label: Name, text: string): Promise<void> {
    await this.act({ name: label }, async (field) => {
      await this.driver.executeScript(prepareField, field, text);
      if ((await field.getProperty("type")) === "date") return;
      // WebDriver's own clear fires no input event, so React would keep the old value.
      if (text === "") await pressChord(this.driver, "Backspace");
      else await field.sendKeys(keystrokes(text));
    });
  }

  async select(label: Name, option: Name): Promise<void> {
    await this.act({ name: label }, async (field) => {
      for (const each of await field.findElements(By.css("option"))) {
        const text = await each.getProperty("text");
        if (typeof option === "string" ? text === option : option.test(text)) return each.click();
      }
      throw new Error(`it has no option "${String(option)}"`);
    });
  }

  async value(label: Name): Promise<string> {
    return (await this.act({ name: label }, () => Promise.resolve())).getProperty("value");
  }

  async press(...chords: string[]): Promise<void> {
    for (const chord of chords) await pressChord(this.driver, chord);
  }

  /** Types into whatever has the focus. */
  async type(text: string): Promise<void> {
    await this.driver.switchTo().activeElement().sendKeys(keystrokes(text));
  }

  /** The rendered text, with each run of white space as one space. */
  async text(): Promise<string> {
    await waitFor(describe(this.scope), async () => (await locate(this.driver, this.scope)).length > 0);
    return this.textNow();
  }

  see(text: Name): Promise<void> {
    return this.awaitText(text, true);
  }

  notSee(text: Name): Promise<void> {
    return this.awaitText(text, false);
  }

  /** A relative path starts at the repository's root. */
  async screenshot(path: string): Promise<void> {
    await this.inspect(() => null);
    await mkdir(dirname(fromRoot(path)), { recursive: true });
    // The driver waits for the next paint, which never comes on a still page. The body hides this animation.
    await this.driver.executeScript(
      "window.repaint = document.documentElement.animate({ backgroundColor: ['#000', '#fff'] }, 60_000)",
    );
    await writeFile(fromRoot(path), await this.driver.takeScreenshot(), "base64");
    await this.driver.executeScript("repaint.cancel()");
  }

  /** What axe-core finds on the whole page. */
  violations(): Promise<string[]> {
    return findViolations(this.driver);
  }

  /** Runs a self-contained function in the page, once fonts have loaded and layout has settled. */
  inspect<Result>(look: () => Result): Promise<Result> {
    const frame = "() => new Promise(requestAnimationFrame)";
    return this.driver.executeScript<Result>(
      `return document.fonts.ready.then(${frame}).then(${frame}).then(${look.toString()})`,
    );
  }

  /** Looks the target up again on each try, since a render may replace it. Of several matches, the first is used. */
  private act(target: Target, action: (element: WebElement) => Promise<void>): Promise<WebElement> {
    const path = [...this.scope, target];
    return waitFor(describe(path), async () => {
      const [element] = await locate(this.driver, path);
      if (!element) throw new Error(`not found. The window shows: ${await new Page(this.connect).textNow()}`);
      await action(element);
      return element;
    });
  }

  private async textNow(): Promise<string> {
    // The driver passes an element only as an argument of its own, not inside an array.
    const script = "return [...arguments].map((element) => element.innerText).join(' ')";
    const text = await this.driver.executeScript<string>(script, ...(await locate(this.driver, this.scope)));
    return text.replace(/\s+/g, " ").trim();
  }

  private async awaitText(wanted: Name, present: boolean): Promise<void> {
    await waitFor(`"${String(wanted)}" to ${present ? "appear" : "go"}`, async () => {
      const text = await this.textNow();
      if ((typeof wanted === "string" ? text.includes(wanted) : wanted.test(text)) === present) return true;
      throw new Error(`the window shows: ${text}`);
    });
  }
}

/** Runs in the page. A date field's segments follow the locale, so its ISO value is set rather than typed. */
function prepareField(field: HTMLInputElement, text: string): void {
  if (field.disabled) throw new Error("it is disabled");
  field.focus();
  if (field.type === "date") {
    // React watches the element's own setter, and would take a change made through it for its own.
    Reflect.set(HTMLInputElement.prototype, "value", text, field);
    field.dispatchEvent(new Event("input", { bubbles: true }));
  } else {
    field.select();
  }
}
