import { rejects } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { build } from "../../../../src/compiler/build.ts";
import { EmulatedBoard } from "../../../../src/testing/emulated-board.ts";
import { MockStore } from "../../../../src/testing/mock-store.ts";
import { buildFirmware } from "../../../support/firmware.ts";
import { scratchFolder } from "../../../support/scratch.ts";

let firmware;
let board: EmulatedBoard;

async function boot(options = {}) {
  const entry = fileURLToPath(new URL("firmware.ts", import.meta.url));
  firmware ??= await build({ entry, outDir: scratchFolder(), settings: { console: "usb" } });
  await board?.close();
  board = await EmulatedBoard.boot(firmware, options);
  return countAtStart();
}

const numbersIn = ({ message }) => message.match(/\d+/g).map(Number);
const countAtStart = async () => numbersIn(await board.waitForLog(/^count/))[0];
const lastWritten = () =>
  numbersIn(board.logs.findLast(({ message }) => /^wrote/.test(message)))[0];

test.after(() => board?.close());

test("the storage contract holds", async () => {
  await boot();
  board.write("c");
  const { message } = await board.waitForLog("contract storage", 20_000);
  assert.match(message, /: (6[5-9]|[7-9]\d) passed, 0 failed/);
});

test("values outlast the power and reflashing, in the format that the mock reads", async () => {
  assert.is(await boot(), 0);
  board.write("iiii");
  await board.waitForLog("wrote 4");
  board.powerCycle();
  assert.is(await countAtStart(), 4);
  assert.is(await boot({ flashContent: board.flashContent }), 4);

  const flash = board.flashContent;
  const sectors = [0, 1].map((n) =>
    flash.subarray(flash.length - 4096 * (n + 1)).subarray(0, 4096),
  );
  const mock = new MockStore(Buffer.concat([...sectors, Buffer.alloc(6 * 4096, 0xff)]));
  assert.is(mock.get("count").value[0], 4);
});

test("a power cut within an erase or a write leaves the old value or the new", async () => {
  let count = await boot();
  const { flashChip } = board.pico.chip;
  for (let operations = 1; operations <= 12; operations++) {
    board.write("i");
    const operation = async (isBusy: boolean) => {
      for (let i = 0; i < 600 && flashChip.isBusy !== isBusy; i++) await board.runFor(0.1);
    };
    for (let begun = 1; begun < operations; begun++) {
      await operation(true);
      await operation(false);
    }
    await operation(true);
    await board.runFor(operations === 1 ? 20 : 0.1);
    board.powerCycle();
    const found = await countAtStart();
    assert.ok(found === count || found === count + 1, `${found} after ${count}`);
    count = found;
  }
  assert.ok(count > 0 && count < 12, `${count} writes got through`);
});

test("an erase overruns a UART, which counts it, and costs USB nothing", async () => {
  await boot();
  board.uart({ tx: 8, rx: 9 }).write(new Uint8Array(2000));
  board.write(`e${"i".repeat(20)}`);
  const [eraseUs, overruns] = numbersIn(await board.waitForLog("erased"));
  assert.ok(eraseUs >= 45_000 && eraseUs < 46_000 && overruns > 0, `${eraseUs} us, ${overruns}`);
  await board.waitForLog("wrote 20");
  assert.is(board.logs.filter(({ message }) => /^wrote/.test(message)).length, 20);
  assert.is(board.pico.usb.retries, 0);
});

test("a watchdog that bites during an erase loses nothing", async () => {
  await boot();
  board.write("iii");
  await board.waitForLog("wrote 3");
  board.write("w");
  assert.is((await board.waitForEvent("reset")).reason, "watchdog");
  assert.is(await countAtStart(), lastWritten());
});

test("the build keeps the image clear of the store, and refuses a store elsewhere", async () => {
  const source = `import { store } from "purslane/storage"; void store.clear();`;
  await rejects(buildFirmware(source, { board: "netduino-plus2" }), /needs XS on an RP2040/);
  const pico = readFileSync(new URL("../../../../src/boards/pico.json", import.meta.url), "utf8");
  const files = {
    "main.ts": source,
    "small.json": JSON.stringify({ ...JSON.parse(pico), flashKb: 512 }),
    "purslane.json": JSON.stringify({ board: "./small.json", storageBytes: 448 * 1024 }),
  };
  await rejects(
    buildFirmware(files),
    /bytes more flash .* the last 448 KB of flash hold the store/,
  );
});

test.run();
