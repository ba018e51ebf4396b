import { randomUUID } from "node:crypto";
import { mkdir, open, readFile, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";

/** Holds one ASCII string, which is already encrypted. One row of the product's own database will do. */
export interface Store {
  /** Gives null or undefined if nothing was ever written. */
  read(): Promise<string | null | undefined>;
  /** Replaces the value, wholly or not at all. */
  write(value: string): Promise<void>;
}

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
      await mkdir(dirname(path), { recursive: true, mode: 0o700 });
      const draft = `${path}.${randomUUID()}`;
      const file = await open(draft, "wx", 0o600);
      try {
        try {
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
