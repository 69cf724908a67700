import { existsSync, realpathSync } from "node:fs";
import { resolve } from "node:path";
import lockfile from "proper-lockfile";
import { UserError } from "../../base/errors.ts";

/** A lock this old was left by a process that died. */
const STALE_MS = 30_000;
const DEADLINE_MS = 60_000;
const RETRY_MS = 25;

/** Parallel builds may update one database; without the lock, one's strings would be lost. */
export function withLock<T>(path: string, action: () => T): T {
  const release = acquire(existsSync(path) ? realpathSync(path) : resolve(path));
  try {
    return action();
  } finally {
    release();
  }
}

function acquire(path: string): () => void {
  const deadline = Date.now() + DEADLINE_MS;
  const sleeper = new Int32Array(new SharedArrayBuffer(4));
  while (Date.now() < deadline) {
    try {
      return lockfile.lockSync(path, { realpath: false, stale: STALE_MS });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ELOCKED") throw error;
      Atomics.wait(sleeper, 0, 0, RETRY_MS);
    }
  }
  throw new UserError(`another process has been updating ${path} for ${DEADLINE_MS / 1000} s`);
}
