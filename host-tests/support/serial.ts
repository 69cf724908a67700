import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { Listeners } from "../../src/base/listeners.ts";
import { PURSLANE } from "./cli.ts";

/** A device that a test plays: `send` speaks for it, and `received` holds what it was sent. */
export function fakeDevice({ echo = false } = {}) {
  const listeners = new Listeners<Uint8Array>();
  const received: Uint8Array[] = [];
  return {
    received,
    send: (bytes: Uint8Array) => listeners.emit(bytes),
    onData: (listener) => listeners.add(listener),
    async write(bytes: Uint8Array) {
      received.push(bytes);
      if (echo) listeners.emit(bytes);
    },
    async close() {},
  };
}

/** A TCP server on this machine with `device` behind it. */
export async function exposeOnLoopback(device, port = 0) {
  const sockets = new Set<Socket>();
  const server = createServer((socket) => {
    sockets.add(socket);
    socket.on(
      "close",
      device.onData((bytes) => socket.write(bytes)),
    );
    socket.on("data", (bytes) => device.write(bytes)).on("error", () => {});
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  port = server.address().port;
  async function close() {
    for (const socket of sockets) socket.destroy();
    await once(server.close(), "close");
  }
  return { port, address: `127.0.0.1:${port}`, sockets, close };
}

export async function until(condition: () => unknown, describe = () => String(condition)) {
  const deadline = Date.now() + 120_000;
  while (!condition()) {
    if (Date.now() > deadline) throw new Error(`gave up waiting: ${describe()}`);
    await sleep(10);
  }
}

/** Starts a `purslane` command that runs until it is interrupted. */
export function startPurslane(args: string[], { command: program = PURSLANE, ...options } = {}) {
  const child = spawn(process.execPath, [...program, ...args], options);
  const ended = once(child, "close");
  process.once("exit", () => child.kill("SIGKILL"));
  const command = {
    stdout: "",
    stderr: "",
    records: () =>
      command.stdout
        .split("\n")
        .slice(0, -1)
        .map((line) => JSON.parse(line)),
    until: (condition: () => unknown) =>
      until(
        () => {
          if (condition()) return true;
          if (child.exitCode !== null) throw new Error(`the command ended: ${command.stderr}`);
        },
        () => `${condition}\n${command.stdout}${command.stderr}`,
      ),
    ended: ended.then(([status]) => status),
    async interrupt() {
      child.kill("SIGINT");
      return (await ended)[0];
    },
  };
  child.stdout.setEncoding("utf8").on("data", (text) => (command.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (command.stderr += text));
  return command;
}
