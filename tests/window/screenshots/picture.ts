import { readFile, writeFile } from "node:fs/promises";
import UPNG from "upng-js";
import { fromRoot, type App } from "../support";
import { dismissToasts } from "../support/licenses";

/** Flat interface colours fit a palette, which halves the file. */
const COLOURS = 256;

export async function savePicture(app: App, name: string): Promise<void> {
  const path = fromRoot("docs/images", `${name}.png`);
  await dismissToasts(app);
  await app.gone("status", "Loading");
  await app.screenshot(path);
  const image = UPNG.decode(new Uint8Array(await readFile(path)).buffer);
  await writeFile(path, new Uint8Array(UPNG.encode(UPNG.toRGBA8(image), image.width, image.height, COLOURS)));
}
