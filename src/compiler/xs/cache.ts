// Folders that are made once and shared by all of a user's builds.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { access, constants, mkdir, mkdtemp, rename, rm, utimes } from "node:fs/promises";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { lock } from "proper-lockfile";
import { messageOf, UserError } from "../../base/errors.ts";

const DAY_MS = 24 * 60 * 60 * 1000;
const MAX_ENTRIES = 200;
const UNFINISHED = ".unfinished-";

export function cacheRoot(env: NodeJS.ProcessEnv = process.env): string {
  if (env.PURSLANE_CACHE) return resolve(env.PURSLANE_CACHE);
  if (process.platform === "darwin") return join(homedir(), "Library", "Caches", "purslane");
  const base = process.platform === "win32" ? env.LOCALAPPDATA : env.XDG_CACHE_HOME;
  return join(base || join(homedir(), ".cache"), "purslane");
}

export function hashOf(...parts: readonly unknown[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 20);
}

/** A hash of the files directly in `folder` whose names match. */
export function hashOfFolder(folder: string, pattern: RegExp): string {
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => pattern.test(name)) : [];
  return hashOf(names.sort().map((name) => [name, readFileSync(join(folder, name), "latin1")]));
}

/**
 * The folder for `key`, which `make` fills if it is missing. It appears by one rename, so it is
 * whole or absent however a build ends. The lock only spares parallel builds the same work.
 */
export async function cachedFolder(
  kind: string,
  key: string,
  make: (folder: string) => Promise<void>,
): Promise<string> {
  const parent = join(cacheRoot(), kind);
  const folder = join(parent, key);
  if (await markUsed(folder)) return folder;

  const release = await lockEntry(parent, folder);
  try {
    if (existsSync(folder)) return folder;
    await removeStale(parent);
    const unfinished = await mkdtemp(folder + UNFINISHED);
    try {
      await make(unfinished);
      await rename(unfinished, folder);
    } catch (error) {
      await rm(unfinished, { recursive: true, force: true });
      if (!existsSync(folder)) throw error;
    }
    return folder;
  } finally {
    await release().catch(() => undefined);
  }
}

async function markUsed(folder: string): Promise<boolean> {
  const now = new Date();
  // A read-only cache is still a good one.
  await utimes(folder, now, now).catch(() => undefined);
  return existsSync(folder);
}

/** Waits five minutes at most for another build, then works without the lock. */
async function lockEntry(parent: string, folder: string): Promise<() => Promise<void>> {
  try {
    await mkdir(parent, { recursive: true });
    await access(parent, constants.W_OK);
  } catch (error) {
    throw new UserError(
      `cannot write to the build cache (${messageOf(error)}); set PURSLANE_CACHE to another folder`,
    );
  }
  const retries = { retries: 3000, factor: 1, minTimeout: 100 };
  const options = { realpath: false, stale: 5000, retries, onCompromised: () => undefined };
  return lock(folder, options).catch(() => () => Promise.resolve());
}

/** Removes what interrupted builds left, entries unused for a month, and the oldest of too many. */
async function removeStale(parent: string): Promise<void> {
  const entries = readdirSync(parent)
    .map((name) => {
      const usedMs = statSync(join(parent, name), { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
      return { name, ageMs: Date.now() - usedMs };
    })
    .sort((a, b) => a.ageMs - b.ageMs);
  for (const [rank, { name, ageMs }] of entries.entries()) {
    const expendable = name.includes(UNFINISHED) || rank >= MAX_ENTRIES;
    if (ageMs < (expendable ? DAY_MS / 24 : 30 * DAY_MS)) continue;
    // Renamed first, so that no build finds it half removed.
    const doomed = join(parent, `${name}${UNFINISHED}${process.pid}`);
    await rename(join(parent, name), doomed).catch(() => undefined);
    await rm(doomed, { recursive: true, force: true });
  }
}
