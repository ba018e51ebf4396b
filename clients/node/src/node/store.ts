import { randomUUID } from "node:crypto";
import { lchown, mkdir, open, readFile, rename, rm, stat } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import type { Store } from "../types.js";

/** A file that only its owner can read. Its folder is made where it is missing. */
export function fileStore(path: string): Store {
  return {
    async read() {
      try {
        return await readFile(path, "utf8");
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === "ENOENT") return null;
        throw error;
      }
    },

    async write(value) {
      const owner = process.geteuid?.() === 0 ? await nearestOwner(path) : undefined;
      await makeFolder(dirname(path), owner);
      const draft = `${path}.${randomUUID()}`;
      const file = await open(draft, "wx", 0o600);
      try {
        try {
          if (owner) await file.chown(owner.uid, owner.gid).catch(keepOwner);
          await file.writeFile(value);
          await file.sync();
        } finally {
          await file.close();
        }
        await rename(draft, path);
      } finally {
        await rm(draft, { force: true });
      }
    },
  };
}

interface Owner {
  uid: number;
  gid: number;
}

/** Who keeps the file when root writes it, as from cron. Were it root's, the product could no longer read it. */
async function nearestOwner(path: string): Promise<Owner | undefined> {
  const found = await stat(path).catch(() => undefined);
  // A file that is root's already goes back to its folder's owner.
  if (found && (found.isDirectory() || found.uid !== 0)) return found;
  return dirname(path) === path ? undefined : nearestOwner(dirname(path));
}

async function makeFolder(path: string, owner: Owner | undefined): Promise<void> {
  const first = await mkdir(path, { recursive: true, mode: 0o700 });
  if (first === undefined || !owner) return;
  for (let made = resolve(path); made.startsWith(resolve(first)); made = dirname(made)) {
    await lchown(made, owner.uid, owner.gid).catch(keepOwner);
  }
}

/** Some mounts and containers let not even root give a file away, and the license must be saved there too. */
function keepOwner(): void {}
