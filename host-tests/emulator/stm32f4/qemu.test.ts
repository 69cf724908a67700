// Real STM32F4 images. QEMU sleeps by the wall clock, so a busy host makes some timers late.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { EchoServiceClient, RpcClient } from "../../../src/api/host/rpc-client.ts";
import { BOARDS } from "../../../src/formats/boards.ts";
import { build } from "../../../src/compiler/build.ts";
import { EmulatedBoard } from "../../../src/testing/emulated-board.ts";
import { buildFirmware } from "../../support/firmware.ts";
import { scratchFolder } from "../../support/scratch.ts";

const SAMPLE = fileURLToPath(new URL("../../../src/app/main.ts", import.meta.url));
const PATIENCE_MS = 60_000;
const buildSample = (board) => build({ entry: SAMPLE, board, outDir: scratchFolder() });

let board: EmulatedBoard | undefined;
test.after.each(() => board?.close());

test("the sample boots in QEMU, its logs decode, and it answers Echo", async () => {
  board = await EmulatedBoard.boot(await buildSample("netduino-plus2"));
  const hello = await board.waitForLog("running on netduino-plus2", PATIENCE_MS);
  assert.equal([hello.level, hello.module], ["INFO", "main"]);
  await board.waitForLog("The LED is off", PATIENCE_MS);
  await board.waitForLog("No reading from the TMP102 at 0x48 (DEADLINE_EXCEEDED)", PATIENCE_MS);

  const client = new RpcClient(board.link(), { timeoutMs: PATIENCE_MS });
  const { echo } = client.service(EchoServiceClient);
  for (const msg of ["hello", "~}é".repeat(12), ...Array.from({ length: 20 }, (_, i) => `${i}`)]) {
    assert.equal(await echo({ msg }), { msg });
  }
  await client.close();
  assert.equal(
    board.events.map(({ event }) => event),
    ["boot"],
  );
});

test("the clock counts microseconds, early input is kept, and a crash resets the chip", async () => {
  const source = `
    import { board } from "purslane/board";
    import { log } from "purslane/log";
    import { sleep } from "purslane/time";

    async function main(): Promise<void> {
      const bytes = new Uint8Array(3000);
      const { size } = await board.uart.readExactly(bytes);
      log.info("read %u, sum %u", size, bytes.reduce((sum, byte) => sum + byte, 0));
      for (let i = 0; i < 20; i++) await sleep(40).then(() => log.info("tick"));
      throw new Error("on purpose");
    }
    void main();`;
  board = await EmulatedBoard.boot(await buildFirmware(source, { board: "netduino-plus2" }), {
    allowCrashes: true,
  });
  board.write(new Uint8Array(3000).fill(7));
  await board.waitForLog("read 3000, sum 21000", PATIENCE_MS);
  const ticks = [];
  while (ticks.length < 20) {
    const { timeUs } = await board.waitForLog("tick", PATIENCE_MS);
    ticks.push({ timeUs, behindQemuUs: board.timeUs - timeUs });
  }
  const shortestGapUs = Math.min(...ticks.slice(1).map((tick, i) => tick.timeUs - ticks[i].timeUs));
  assert.ok(shortestGapUs >= 40_000 && shortestGapUs < 120_000, `${shortestGapUs}`);
  // The firmware's clock starts a few milliseconds after QEMU's, and then keeps pace with it.
  const offsetUs = Math.min(...ticks.slice(10).map((tick) => Math.abs(tick.behindQemuUs)));
  assert.ok(offsetUs < ticks[10].timeUs / 5, `${offsetUs}`);

  const crash = await board.waitForLog("on purpose", PATIENCE_MS);
  assert.is(crash.level, "FATAL");
  assert.match(crash.message, "main.ts:11");
  const reset = await board.waitForEvent("reset", PATIENCE_MS);
  assert.is(reset.reason, "software");
  assert.ok(reset.timeUs >= crash.timeUs, `${reset.timeUs} < ${crash.timeUs}`);
  await board.waitForEvent("boot", PATIENCE_MS);
  assert.equal(
    board.events.map(({ event }) => event),
    ["boot", "reset", "boot"],
  );
});

for (const info of BOARDS.filter((each) => each.chip === "stm32f4" && !each.emulator)) {
  if (!info.engines.includes("xs")) continue;
  test(`the sample builds for ${info.name} and fits`, async () => {
    const image = readFileSync((await buildSample(info.name)).imagePath);
    const [stack, entry] = [image.readUInt32LE(0), image.readUInt32LE(4)];
    assert.ok(image.length <= info.flash.bytes);
    assert.ok(stack > info.ram.origin && stack <= info.ram.origin + info.ram.bytes);
    assert.ok(
      entry % 2 === 1 && entry > info.flash.origin && entry < info.flash.origin + image.length,
    );
    assert.ok(image.includes(info.name));
  });
}

for (const [call, complaint] of [
  ['usart2({ tx: "PA9" })', /main\.ts:3[^]*"PA9"/],
  ['digitalOut("PA16")', /main\.ts:3[^]*"PA16"/],
  ['i2c1({ scl: "PB6", sda: "PB7" })', /main\.ts:3[^]*PB6/],
] as const) {
  test(`the build refuses ${call} on the Netduino`, async () => {
    const name = call.split("(")[0];
    const source = `import { ${name} } from "purslane/stm32f4";\nconst driver =\n${call};\nvoid driver.enable();`;
    const outcome = await buildFirmware(source, { board: "netduino-plus2" }).catch(
      (error) => error,
    );
    assert.match(String(outcome.message), complaint);
  });
}

test.run();
