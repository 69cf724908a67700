// Offers a Link as a pseudo-terminal, so that any serial tool can talk to an emulated board.
import { spawn } from "node:child_process";
import { existsSync, lstatSync, mkdtempSync, readlinkSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { UserError } from "../../base/errors.ts";
import { requireTool } from "../../base/toolchain.ts";
import type { Link } from "../../base/link.ts";

const START_DEADLINE_MS = 20_000;
/** What may wait for a slow or absent reader, beyond the system's own buffers. */
const MAX_BACKLOG_BYTES = 256 * 1024;

export interface Pty {
  /** What to give a serial tool as its port. */
  readonly path: string;
  /** Bytes from the device that were dropped because nothing read them. */
  readonly droppedBytes: number;
  /** Hangs up, as unplugging an adapter does. The link stays open. */
  close(): Promise<void>;
}

/** Refuses to replace anything but a link whose terminal is gone. */
function clearStaleLink(path: string): void {
  if (!lstatSync(path, { throwIfNoEntry: false })) return;
  if (existsSync(path)) throw new UserError(`${path} already exists; remove it or name another`);
  rmSync(path);
}

/** Makes the terminal with socat. `linkPath` gives it a name that is the same on every run. */
export async function exposeAsPty(link: Link, linkPath?: string): Promise<Pty> {
  if (process.platform === "win32") {
    throw new UserError("Windows has no pseudo-terminals; run this under WSL");
  }
  const program = requireTool("socat");
  const alias = linkPath === undefined ? undefined : resolve(linkPath);
  if (alias) clearStaleLink(alias);

  // socat gives punctuation in an address a meaning, so it only ever sees a name of ours.
  const folder = mkdtempSync(join(tmpdir(), "purslane-pty-"));
  const socat = spawn(program, ["-t0", "PTY,link=port,rawer", "STDIO"], { cwd: folder });
  let failure: UserError | undefined;
  let complaint = "";
  socat.stderr.on("data", (text: Buffer) => (complaint += text.toString()));
  socat.stdin.on("error", () => {}); // socat has ended, which "close" reports.
  socat.once("error", (error) => (complaint += error.message));
  const ended = new Promise<void>((done) => {
    socat.once("close", () => {
      failure ??= new UserError(`socat could not make a pseudo-terminal: ${complaint.trim()}`);
      done();
    });
  });

  let droppedBytes = 0;
  const unsubscribe = link.onData((bytes) => {
    if (socat.stdin.writableLength > MAX_BACKLOG_BYTES) droppedBytes += bytes.length;
    else socat.stdin.write(Buffer.from(bytes));
  });
  socat.stdout.on("data", (bytes: Buffer) => {
    socat.stdout.pause();
    const resume = (): void => void socat.stdout.resume();
    link.write(bytes).then(resume, resume); // A closed link takes nothing, like a loose wire.
  });

  let published: string | undefined;
  function release(): void {
    process.off("exit", release);
    unsubscribe();
    if (published) rmSync(published, { force: true });
    published = undefined;
    socat.kill("SIGKILL");
    socat.stdout.destroy();
    rmSync(folder, { recursive: true, force: true });
  }
  process.once("exit", release);

  try {
    const deadline = Date.now() + START_DEADLINE_MS;
    while (!existsSync(join(folder, "port"))) {
      if (failure) throw failure;
      if (Date.now() > deadline) throw new UserError("socat made no pseudo-terminal in time");
      await sleep(5);
    }
    const terminal = readlinkSync(join(folder, "port"));
    rmSync(folder, { recursive: true });
    if (alias) symlinkSync(terminal, alias);
    published = alias;
    return {
      path: alias ?? terminal,
      get droppedBytes() {
        return droppedBytes;
      },
      close() {
        release();
        return ended;
      },
    };
  } catch (error) {
    release();
    throw error;
  }
}
