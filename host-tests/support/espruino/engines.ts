// Runs a firmware.js against board.ts: in Node, or in the real Espruino that ESPRUINO names.

import { execFileSync, spawn, spawnSync } from "node:child_process";
import { closeSync, constants, openSync, readFileSync, writeSync } from "node:fs";
import { Socket } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setImmediate as nextTurn } from "node:timers/promises";
import { createContext, runInContext } from "node:vm";
import { crc32 } from "../../../src/core/crc32.ts";
import { scratchFolder } from "../scratch.ts";
import type { EspruinoBoard } from "./board.ts";

export const ESPRUINO = process.env.ESPRUINO;

const DEADLINE_MS = 300_000;
const STAND_INS = readFileSync(new URL("stand-ins.js", import.meta.url), "utf8");

const ABSENT =
  "Map Set WeakMap WeakSet Symbol Reflect Proxy BigInt RangeError Iterator Math.imul Math.clz32 " +
  "Math.fround Math.trunc Object.freeze Number.isInteger Array.from ArrayBuffer.isView " +
  "String.prototype.codePointAt";

/** A global object that has what Espruino adds to the language, and lacks what Espruino lacks. */
export function espruinoLikeContext(more: object) {
  const bytesOf = (part) => Buffer.from(typeof part === "number" ? [part] : part, "latin1");
  const listeners = new Map();
  const context = createContext({
    E: {
      CRC32: (data) => crc32(bytesOf(data)),
      toString: (...parts) => Buffer.concat(parts.map(bytesOf)).toString("latin1"),
      toUint8Array: bytesOf,
      sum: (values) => values.reduce((sum, value) => sum + value, 0),
      on: (event, listener) => listeners.set(event, listener),
      emit: (event, value) => listeners.get(event)?.(value),
      getErrorFlags: () => [],
    },
    ...more,
  });
  const deletions = ABSENT.split(" ").map((name) => `delete globalThis.${name};`);
  runInContext(`ArrayBufferView = Object.getPrototypeOf(Int8Array);${deletions.join("")}`, context);
  return context;
}

export function startInNode(script: string, board: EspruinoBoard) {
  let limitMs = 0;
  let onUncaught;
  const context = espruinoLikeContext({
    atob,
    send(request) {
      const reply = board.call(
        request.map((value) => value ?? null),
        limitMs,
      );
      if (board.wasReset) throw new Error("the chip was reset");
      return reply;
    },
    process: {
      on: (_event, listener) => (onUncaught = listener),
      memory: () => ({ usage: 1000, free: 4000, blocksize: 13 }),
    },
  });
  function guarded(action) {
    try {
      action();
    } catch (error) {
      // Only the firmware's own errors are for the firmware to report.
      if (!(error instanceof Error) && onUncaught) onUncaught(error);
      else if (!board.wasReset) throw error;
    }
  }
  runInContext(STAND_INS, context);
  let step = () => {
    step = context.runEventLoop;
    runInContext(script, context, ".bootcde");
  };
  return {
    async runUntil(ms: number) {
      for (limitMs = ms; board.timeMs < ms && !board.wasReset; await nextTurn()) {
        guarded(step);
      }
    },
    close() {},
  };
}

/** The Linux build keeps its flash in a file in `folder`. */
export function runScript(folder: string, name: string) {
  const options = { cwd: folder, encoding: "latin1", timeout: DEADLINE_MS } as const;
  return spawnSync(ESPRUINO, [name], options).stdout;
}

const PIPE_CLIENT = `
var requests = E.openFile("requests", "w"), replies = E.openFile("replies", "r");
function send(request) {
  requests.write(JSON.stringify(request) + "\\n");
  return JSON.parse(replies.read(parseInt(replies.read(6), 10)));
}
var realTimeout = setTimeout;
function turn() {
  realTimeout(turn, 0);
  runEventLoop();
}
realTimeout(turn, 0);`;

/** A folder whose main.js runs `preamble`, then the firmware, from Storage as a board does. */
export function saveFirmware(script: string | Uint8Array, preamble: string) {
  const files = { preamble, ".bootcde": script };
  const forEach = (line) => Object.keys(files).map(line).join("\n");
  const folder = scratchFolder({
    ...files,
    "save.js": forEach(
      (name) => `require("Storage").write("${name}", require("fs").readFileSync("${name}"));`,
    ),
    "main.js": forEach((name) => `eval(require("Storage").read("${name}"));`),
  });
  runScript(folder, "save.js");
  return folder;
}

/** Leaves the firmware no more than `variables` of the heap. Each small number takes one. */
const ballast = (variables: number) => `
ask("setVariableBytes", process.memory().blocksize);
var ballast = [];
for (var spare = process.memory().free - ${variables}; spare > 0; spare--) ballast.push(0);`;

export function startInEspruino(script: string, board: EspruinoBoard, variables: number) {
  const folder = saveFirmware(script, `${PIPE_CLIENT}\n${STAND_INS}${ballast(variables)}`);
  execFileSync("mkfifo", ["requests", "replies"], { cwd: folder });
  const [requests, replies] = ["requests", "replies"].map((name) =>
    openSync(join(folder, name), constants.O_RDWR),
  );
  const child = spawn(ESPRUINO, ["main.js"], { cwd: folder, stdio: ["pipe", "pipe", "ignore"] });
  let printed = "";
  child.stdout.on("data", (text) => (printed += text));
  const pipe = new Socket({ fd: requests, writable: false });
  const reader = createInterface(pipe);
  const lines = reader[Symbol.asyncIterator]();
  const deadline = setTimeout(() => child.kill("SIGKILL"), DEADLINE_MS);
  child.once("close", () => reader.close());

  return {
    async runUntil(ms: number) {
      for (let isDone = false; !isDone && !board.wasReset;) {
        const line = await lines.next();
        if (line.done) throw new Error(`Espruino stopped:\n${printed}`);
        const request = JSON.parse(line.value);
        const text = JSON.stringify(board.call(request, ms));
        writeSync(replies, String(text.length).padStart(6, "0") + text);
        isDone = request[1] === "idle" && board.timeMs >= ms;
      }
    },
    close() {
      clearTimeout(deadline);
      child.kill("SIGKILL");
      pipe.destroy();
      closeSync(replies);
    },
  };
}

/** For a Nucleo's firmware whose output does not matter: USART2's SR says idle, all else is 0. */
export const IDLE_HARDWARE =
  "globalThis.peek32 = (at) => (at === 0x40004400 ? 0xc0 : 0);" +
  "globalThis.poke32 = globalThis.Pin = Serial2.setup = function () {};";
