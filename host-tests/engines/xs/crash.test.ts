// Each kind of crash on a real build. One image serves them all: a byte on the console picks one.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { EmulatedBoard } from "../../../src/testing/emulated-board.ts";
import { buildFirmware } from "../../support/firmware.ts";

const SOURCE = `import { board } from "purslane/board";
import { log } from "purslane/log";
import { read32, write32 } from "purslane/mmio";
import { setInterruptHandler, type Uint32 } from "purslane/native";

const SPARE_IRQ = 19;
const NVIC_ISPR = 0xe000e200;
const table = new Uint8Array(2);
let index: number = 2;

/** @native */
function peek(address: Uint32): Uint32 {
  return read32(address); // peek
}
/** @native */
function halfOf(address: Uint32): Uint32 {
  return peek(address) >>> 1;
}
/** @native */
function store(): void {
  table[index] = 1; // store
}
/** @native */
function faultingHandler(): void {
  index = peek(0x60000000) & 1;
}
function interrupt(handler: () => void): void {
  setInterruptHandler(SPARE_IRQ, handler);
  write32(NVIC_ISPR, 1 << SPARE_IRQ);
}
function deeper(depth: number): number {
  return deeper(depth + 1) + 1; // deeper
}
async function failLater(): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, 1));
  throw new Error("late"); // late
}
function crash(kind: string): void {
  if (kind === "e") {
    throw new TypeError("bad " + kind); // throw
  }
  if (kind === "r") void failLater();
  if (kind === "m") for (const kept = []; ; ) kept.push(new Uint8Array(9000)); // fill
  if (kind === "s") deeper(0);
  if (kind === "f") halfOf(0x60000000); // call
  if (kind === "n") store();
  if (kind === "i") interrupt(store);
  if (kind === "h") interrupt(faultingHandler);
}

log.info("ready");
const choice = new Uint8Array(1);
void (await board.uart.readExactly(choice));
const kind = String.fromCharCode(choice[0]);
for (let i = 0; i < 20; i++) log.info("queued %d", i);
if (kind === "t") {
  throw "top level"; // top
}
setTimeout(crash, 0, kind);
`;

const lineOf = (mark: string) =>
  SOURCE.split("\n").findIndex((line) => line.endsWith(`// ${mark}`)) + 1;

const CRASHES = [
  ["e", "throw", /^Uncaught TypeError: bad e\nat crash \(main.ts:\d+\)$/],
  ["t", "top", /^Uncaught top level\nat main.ts:\d+$/],
  ["r", "late", /^Unhandled rejection: Error: late\nat failLater /],
  ["m", "fill", /^Out of memory: \d+ bytes asked for, \d+ free\nat crash /],
  ["s", "deeper", /^Stack overflow(\nat deeper \(main.ts:\d+\)){6}$/],
  ["f", "peek", /^HardFault in main.peek at pc=.*\nat main.peek .*\nat crash /],
  ["h", "peek", /^HardFault in main.peek at pc=.*\nat main.peek [^\n]*$/],
  ["n", "store", /^Uncaught RangeError: index out of range at main.ts:\d+\nat crash /],
  ["i", "store", /^Uncaught in an interrupt handler: index out of range at main.ts:\d+$/],
] as const;

for (const boardName of ["pico", "netduino-plus2"]) {
  let firmware;
  for (const [kind, mark, report] of CRASHES) {
    test(`${boardName}: ${report.source.slice(1, 40)}`, async () => {
      firmware ??= await buildFirmware(SOURCE, { board: boardName });
      const board = await EmulatedBoard.boot(firmware, { allowCrashes: true });
      try {
        await board.waitForLog("ready");
        board.write(kind);
        const crash = await board.waitForLog(/^(Un|Out of|Stack|HardFault)/);
        assert.match(crash.message, report);
        assert.equal([crash.level, crash.file, crash.line], ["FATAL", "main.ts", lineOf(mark)]);
        assert.is(board.logs.filter(({ message }) => message.startsWith("queued")).length, 20);
        await board.waitForLog("ready");
      } finally {
        await board.close();
      }
    });
  }
}

test.run();
