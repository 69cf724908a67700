// A QEMU child process, its first serial port and its control protocol, QMP.

import { spawn, type ChildProcess } from "node:child_process";
import { createInterface } from "node:readline";
import type { Duplex } from "node:stream";
import { UserError } from "../../base/errors.ts";
import { requireTool } from "../../base/toolchain.ts";
import { Violation } from "../machine.ts";

const QMP_FD = 3;
const REPLY_TIMEOUT_MS = 60_000;
const STDERR_LIMIT = 4096;

export interface QemuListener {
  onOutput(bytes: Uint8Array): void;
  onEvent(name: string): void;
}

interface QmpMessage {
  readonly event?: string;
  readonly return?: unknown;
  readonly error?: { readonly desc: string };
}

interface Request {
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/**
 * QEMU outlives a parent that is killed outright. This shell ends it when our end of the pipe
 * closes, which the kernel sees to however we die.
 */
function spawnGuard(pid: number): ChildProcess {
  return spawn("/bin/sh", ["-c", 'read -r _; kill -KILL "$0"', String(pid)], {
    stdio: ["pipe", "ignore", "ignore"],
    detached: true,
  });
}

function ended(child: ChildProcess): Promise<void> {
  return new Promise((resolve) => child.once("close", () => resolve()));
}

/** Starts paused, with no display, no network and no device that the machine itself lacks. */
export class QemuProcess {
  private readonly child: ChildProcess;
  private readonly control: Duplex;
  private readonly requests: Request[] = [];
  private readonly exited: Promise<unknown>;
  private failure: Error | undefined;
  private stderr = "";

  constructor(machineArguments: readonly string[], listener: QemuListener) {
    if (process.platform === "win32") {
      throw new UserError("Running QEMU boards needs Linux or macOS. On Windows, use WSL.");
    }
    this.child = spawn(
      requireTool("qemu-system-arm"),
      [
        ...["-S", "-nodefaults", "-no-user-config", "-display", "none", "-nic", "none"],
        ...["-chardev", "stdio,id=console,signal=off", "-serial", "chardev:console"],
        ...["-chardev", `socket,id=qmp,fd=${QMP_FD}`, "-mon", "qmp,mode=control"],
        ...machineArguments,
      ],
      // Detached, so that Ctrl-C reaches us alone and the run ends in order.
      { stdio: ["pipe", "pipe", "pipe", "pipe"], detached: true },
    );
    const guard = this.child.pid === undefined ? undefined : spawnGuard(this.child.pid);
    this.exited = Promise.all([ended(this.child), guard && ended(guard)]);
    guard?.on("error", (error) => this.fail(error));
    this.child.on("error", (error) => this.fail(new UserError(`QEMU failed: ${error.message}`)));
    this.child.on("exit", () => guard?.kill("SIGKILL"));
    this.child.on("close", () => this.fail(this.exitCause()));

    // A broken pipe means that QEMU has ended, and `exitCause` says why.
    for (const stream of this.child.stdio) stream?.on("error", () => {});
    this.child.stdout?.on("data", (bytes: Buffer) => listener.onOutput(bytes));
    this.child.stderr?.on("data", (bytes: Buffer) => {
      this.stderr = (this.stderr + bytes.toString()).slice(0, STDERR_LIMIT);
    });
    this.control = this.child.stdio[QMP_FD] as Duplex;
    createInterface({ input: this.control })
      .on("error", () => {})
      .on("line", (line) => this.receive(line, listener));
  }

  write(bytes: Uint8Array): void {
    this.child.stdin?.write(bytes);
  }

  execute(command: string, parameters: object = {}): Promise<unknown> {
    if (this.failure) return Promise.reject(this.failure);
    const timer = setTimeout(() => {
      this.fail(new UserError(`QEMU did not answer within ${REPLY_TIMEOUT_MS / 1000} s.`));
    }, REPLY_TIMEOUT_MS);
    return new Promise((resolve, reject) => {
      this.requests.push({ resolve, reject });
      this.control.write(`${JSON.stringify({ execute: command, arguments: parameters })}\n`);
    }).finally(() => clearTimeout(timer));
  }

  /** Reads a word of memory or a register, as a debugger would. */
  async read32(address: number): Promise<number> {
    const text = await this.execute("human-monitor-command", {
      "command-line": `xp /1wx 0x${address.toString(16)}`,
    });
    const word = /: (0x[0-9a-f]{8})/.exec(String(text));
    if (!word) throw new Error(`QEMU cannot read 0x${address.toString(16)}: ${String(text)}`);
    return Number(word[1]);
  }

  async close(): Promise<void> {
    this.child.kill("SIGKILL");
    await this.exited;
  }

  private receive(line: string, listener: QemuListener): void {
    let message: QmpMessage;
    try {
      message = JSON.parse(line) as QmpMessage;
    } catch {
      // QEMU was ended in the middle of a line.
      return;
    }
    if (message.event) listener.onEvent(message.event);
    else if (message.error) this.requests.shift()?.reject(new Error(`QEMU: ${message.error.desc}`));
    else if ("return" in message) this.requests.shift()?.resolve(message.return);
  }

  private fail(error: Error): void {
    this.failure ??= error;
    for (const request of this.requests.splice(0)) request.reject(this.failure);
    this.child.kill("SIGKILL");
  }

  private exitCause(): Error {
    if (this.stderr.includes("Lockup")) {
      const pc = /R15=([0-9a-f]{8})/.exec(this.stderr);
      return new Violation(
        "lockup",
        "The core locked up: it faulted where it could not run the HardFault handler.",
        pc ? parseInt(pc[1], 16) : undefined,
      );
    }
    const how = this.child.signalCode ?? `exit code ${this.child.exitCode}`;
    return new UserError(`QEMU ended unexpectedly (${how}). ${this.stderr}`.trim());
  }
}
