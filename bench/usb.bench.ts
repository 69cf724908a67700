// What the USB console moves in device time, and what it costs.
import { statSync } from "node:fs";
import { buildFirmware } from "../host-tests/support/firmware.ts";
import { EmulatedBoard } from "../src/testing/emulated-board.ts";

const BYTES = 512 * 1024;
const CYCLES_PER_US = 125;

const STREAMS = `
  import { board } from "purslane/board";
  import { log } from "purslane/log";
  const block = new Uint8Array(1024).fill(32);
  log.info("ready");
  for (;;) {
    void (await board.uart.readExactly(block.subarray(0, 1)));
    const command = String.fromCharCode(block[0]);
    for (let left = ${BYTES}; left > 0; left -= block.length) {
      if (command === "b") void board.uart.write(block);
      else if (command === "a") void (await board.uart.writeAsync(block));
      else if (command === "r") void board.uart.read(block);
      else void (await board.uart.readExactly(block));
    }
  }`;

const LOGS_ONLY = `
  import { log } from "purslane/log";
  import { collectGarbage, memoryFree } from "purslane/system";
  setTimeout(() => {
    collectGarbage();
    log.info("free %d", memoryFree());
  });`;

const board = await EmulatedBoard.boot(
  await buildFirmware(STREAMS, { settings: { console: "usb" } }),
);
const { pico } = board;
await board.waitForLog("ready");
const masked = pico.measureMasking();
let received = 0;
pico.usb.arrivals.add((bytes) => (received += bytes.length));

async function measure(command: string, isDone: () => boolean) {
  await board.runFor(10);
  received = 0;
  const [startUs, firstSpan] = [pico.timeUs, masked.length];
  board.write(command);
  await board.waitUntil(isDone, 60_000);
  const longest = masked.slice(firstSpan).reduce((most, span) => Math.max(most, span));
  return {
    "KB/s": Math.round((BYTES / 1024 / (pico.timeUs - startUs)) * 1e6),
    "longest masked, us": Math.round(longest / CYCLES_PER_US),
  };
}

console.table({
  "To the host, by write": await measure("b", () => received === BYTES),
  "To the host, by writeAsync": await measure("a", () => received === BYTES),
  "From the host, by read": await measure(`r${" ".repeat(BYTES)}`, () => pico.usb.idle),
  "From the host, by readExactly": await measure(`e${" ".repeat(BYTES)}`, () => pico.usb.idle),
});

async function footprint(console: "uart" | "usb") {
  const firmware = await buildFirmware(LOGS_ONLY, { settings: { console } });
  const idle = await EmulatedBoard.boot(firmware);
  const free = Number((await idle.waitForLog("free")).message.split(" ")[1]);
  await idle.runFor(10);
  const before = idle.pico.busyCycles;
  await idle.runFor(500);
  const share = (idle.pico.busyCycles - before) / (500_000 * CYCLES_PER_US);
  await idle.close();
  return {
    "flash bytes": statSync(firmware.imagePath).size / 2,
    "RAM left": free,
    "idle CPU, %": Number((100 * share).toFixed(2)),
  };
}

console.table({ "UART console": await footprint("uart"), "USB console": await footprint("usb") });
await board.close();
