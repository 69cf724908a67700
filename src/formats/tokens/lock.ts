// The lock on a database is the folder beside it, NAME.lock, with one file that names its holder.
// An update is one long synchronous step, so a lock that had to be renewed by a timer would lapse.
import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { hostname } from "node:os";
import { join, resolve } from "node:path";
import { UserError } from "../../base/errors.ts";
import { warn } from "../../base/terminal.ts";

/** A holder names itself at once, so a lock without a name was left by a process that died. */
const NAMELESS_STALE_MS = 30_000;
/** Whether a process on another machine lives cannot be asked. */
const FOREIGN_STALE_MS = 240_000;
const NOTICE_MS = 5000;
const DEADLINE_MS = 300_000;
const RETRY_MS = 25;

const HOST = encodeURIComponent(hostname());

/**
 * Parallel builds may update one database; without the lock, one's strings would be lost.
 * @param action calls `confirm` before it writes, which throws if the lock has been taken away.
 */
export function withLock<T>(path: string, action: (confirm: () => void) => T): T {
  const folder = `${fs.existsSync(path) ? fs.realpathSync(path) : resolve(path)}.lock`;
  const holder = `${process.pid}@${HOST}@${randomUUID()}`;
  acquire(folder, holder);
  try {
    return action(() => {
      if (fs.existsSync(join(folder, holder))) return;
      throw new UserError(`another process took the lock on ${path}, so it was left unchanged`);
    });
  } finally {
    release(folder, holder);
  }
}

function acquire(folder: string, holder: string): void {
  const sleeper = new Int32Array(new SharedArrayBuffer(4));
  const start = performance.now();
  for (let isTold = false; !tryToTake(folder, holder);) {
    breakIfStale(folder);
    const waitedMs = performance.now() - start;
    if (waitedMs > DEADLINE_MS) {
      throw new UserError(
        `gave up on ${folder} after ${DEADLINE_MS / 1000} s; if nothing is updating the database, remove it`,
      );
    }
    if (waitedMs > NOTICE_MS && !isTold) warn(`waiting for another process to release ${folder}`);
    isTold = waitedMs > NOTICE_MS;
    Atomics.wait(sleeper, 0, 0, RETRY_MS);
  }
}

/** Undefined if another process got there first, as `codes` tell. */
function racing<T>(codes: string[], action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (codes.includes((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw error;
  }
}

const holdersOf = (folder: string): string[] =>
  racing(["ENOENT"], () => fs.readdirSync(folder)) ?? [];

function tryToTake(folder: string, holder: string): boolean {
  if (!racing(["EEXIST"], () => (fs.mkdirSync(folder), true))) return false;
  // Until it is named, the folder may be removed for a stale one, and made again by a third.
  racing(["ENOENT"], () => fs.writeFileSync(join(folder, holder), ""));
  if (holdersOf(folder).join() === holder) return true;
  release(folder, holder);
  return false;
}

/** Removes nothing that another holder has put there. */
function release(folder: string, holder?: string): void {
  racing(["ENOENT", "ENOTEMPTY", "EEXIST"], () => {
    if (holder !== undefined) fs.unlinkSync(join(folder, holder));
    fs.rmdirSync(folder);
  });
}

function breakIfStale(folder: string): void {
  const holder = holdersOf(folder).at(0);
  const ageMs = Date.now() - (fs.statSync(folder, { throwIfNoEntry: false })?.mtimeMs ?? Infinity);
  const [pid, host] = holder?.split("@") ?? [];
  const isStale =
    host === HOST
      ? !isRunning(Number(pid))
      : ageMs > (holder === undefined ? NAMELESS_STALE_MS : FOREIGN_STALE_MS);
  if (isStale) release(folder, holder);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}
