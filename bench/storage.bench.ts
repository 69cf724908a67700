// How long the store's calls take on the Pico, and how long they mask interrupts.
import { statSync } from "node:fs";
import { buildFirmware } from "../host-tests/support/firmware.ts";
import { EmulatedBoard } from "../src/testing/emulated-board.ts";

const CYCLES_PER_US = 125;
const WRITES = 1000;

const program = (usesStore: boolean): string => `
  import { log } from "purslane/log";
  import { collectGarbage, memoryFree } from "purslane/system";
  import { micros } from "purslane/time";
  ${usesStore ? 'import { store } from "purslane/storage";' : ""}
  function time(name: string, call: () => unknown): void {
    const start = micros();
    call();
    log.info("%s %u", name, micros() - start);
  }
  const value = new Uint8Array(8);
  time("open", () => ${usesStore ? 'store.get("key 0")' : "0"});
  for (let i = 0; i < ${usesStore ? WRITES : 0}; i++) {
    value[0] = i;
    time("put", () => ${usesStore ? "store.put(`key ${i % 20}`, value)" : "0"});
    time("get", () => ${usesStore ? "store.get(`key ${i % 20}`)" : "0"});
  }
  collectGarbage();
  log.info("free %u", memoryFree());`;

const settings = { whenLogQueueFull: "wait", baudRate: 921600 } as const;
const figures = (board: EmulatedBoard, name: string): number[] =>
  board.logs
    .filter(({ message }) => message.startsWith(name))
    .map(({ message }) => Number(message.split(" ")[1]))
    .sort((a, b) => a - b);

async function run(usesStore: boolean) {
  const firmware = await buildFirmware(program(usesStore), { settings });
  const board = await EmulatedBoard.boot(firmware);
  const masked = board.pico.measureMasking();
  await board.waitForLog("free", 60_000);
  const flash = statSync(firmware.imagePath).size / 2;
  return { board, masked, flash, free: figures(board, "free")[0] };
}

const bare = await run(false);
const { board, masked, flash, free } = await run(true);
const [puts, gets] = [figures(board, "put"), figures(board, "get")];
const long = masked.map((cycles) => Math.round(cycles / CYCLES_PER_US)).filter((us) => us > 400);
board.powerCycle();
await board.waitForLog("open");

console.table({
  "get, median": { us: gets[WRITES / 2] },
  "put, median": { us: puts[WRITES / 2] },
  "put, longest": { us: puts[WRITES - 1] },
  "The first call, with every sector written": { us: figures(board, "open")[1] },
  "Interrupts masked for a page": { us: long.sort((a, b) => a - b)[long.length >> 1] },
  "Interrupts masked for an erase": { us: long[long.length - 1] },
});
console.table({
  "The store adds": { "flash bytes": flash - bare.flash, "RAM bytes": bare.free - free },
});
await Promise.all([bare.board.close(), board.close()]);
