// Passes the user's keys on as they are typed, with the terminal in raw mode for that long only.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { messageOf } from "../../base/errors.ts";
import type { Link } from "../../base/link.ts";
import { warn } from "../../base/terminal.ts";

const CTRL_C = 0x03;
const CTRL_Z = 0x1a;
/** Node restores the terminal by itself when it exits, and for SIGINT and SIGTERM. */
const OTHER_FATAL_SIGNALS = ["SIGHUP", "SIGQUIT"] as const;

export interface KeyOptions {
  /** By default, keys are sent if standard input and standard output are both a terminal. */
  readonly keys?: boolean;
}

/** A job in the background would be stopped for touching its terminal. */
function isInForeground(): boolean {
  if (process.platform === "win32") return true;
  if (existsSync("/proc/self/stat")) {
    const stat = readFileSync("/proc/self/stat", "latin1");
    const [, , group, , , foreground] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return foreground === group || foreground === "-1";
  }
  const args = ["-o", "stat=", "-p", String(process.pid)];
  return spawnSync("ps", args, { encoding: "utf8", timeout: 5000 }).stdout?.includes("+") ?? true;
}

/** @returns the way to stop, and restore the terminal. */
export function forwardKeys({ keys }: KeyOptions, device: Pick<Link, "write">): () => void {
  if (!(keys ?? (process.stdout.isTTY && process.stdin.isTTY))) return () => {};
  const { stdin } = process;
  let isListening = false;
  let sending = Promise.resolve();

  function listen(isOn: boolean): void {
    isListening = isOn;
    if (stdin.isTTY && stdin.isRaw !== isOn) stdin.setRawMode(isOn);
    if (isOn) stdin.resume();
    else stdin.pause();
  }
  function listenIfAllowed(): void {
    listen(!stdin.isTTY || isInForeground());
  }

  function onData(bytes: Buffer): void {
    const canSuspend = process.platform !== "win32";
    const isOurs = (byte: number): boolean => byte === CTRL_C || (byte === CTRL_Z && canSuspend);
    const end = stdin.isTTY ? bytes.findIndex(isOurs) : -1;
    const typed = end < 0 ? bytes : bytes.subarray(0, end);
    if (typed.length > 0)
      sending = sending
        .then(() => device.write(typed))
        .catch((error: unknown) => warn(`keys were not sent: ${messageOf(error)}`));
    // A file is read no faster than it is sent. A terminal always is, or Ctrl-C could not get by.
    if (!stdin.isTTY) {
      stdin.pause();
      void sending.then(() => isListening && stdin.resume());
    } else if (bytes[end] === CTRL_C) {
      stop();
      if (!process.emit("SIGINT", "SIGINT")) process.kill(process.pid, "SIGINT");
    } else if (bytes[end] === CTRL_Z) {
      listen(false);
      // The whole job, as the terminal would have it. This returns once the job goes on.
      process.kill(0, "SIGTSTP");
      listenIfAllowed();
    }
  }

  function onFatalSignal(signal: NodeJS.Signals): void {
    stop();
    process.kill(process.pid, signal);
  }

  function stop(): void {
    process.off("SIGCONT", listenIfAllowed);
    for (const signal of OTHER_FATAL_SIGNALS) process.off(signal, onFatalSignal);
    stdin.off("data", onData);
    listen(false);
  }

  // A terminal that has hung up can be neither read nor restored.
  if (stdin.listenerCount("error") === 0) stdin.on("error", () => {});
  stdin.pause().on("data", onData);
  process.on("SIGCONT", listenIfAllowed);
  for (const signal of OTHER_FATAL_SIGNALS) process.on(signal, onFatalSignal);
  listenIfAllowed();
  return stop;
}
