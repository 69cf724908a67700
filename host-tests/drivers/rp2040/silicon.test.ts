// What a chip or another emulator enforces, on the real image.
import { readFileSync } from "node:fs";
import { ConsoleLogger, GPIOPinState, LogLevel, Simulator } from "rp2040js";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { decodeUf2 } from "../../../src/formats/uf2.ts";
import { EmulatedBoard } from "../../../src/testing/emulated-board.ts";
import { buildFirmware } from "../../support/firmware.ts";

const firmware = await buildFirmware(`
  import { board } from "purslane/board";
  import { log } from "purslane/log";
  import { write32 } from "purslane/mmio";
  import { rebootToBootloader, resetChip } from "purslane/system";

  void board.led.enable();
  let isLit = false;
  setInterval(() => {
    void board.led.setState((isLit = !isLit) ? 1 : 0);
    log.info("blink");
  }, 20);

  const command = new Uint8Array(1);
  void board.uart.readExactly(command).then(() => {
    for (let i = 1; i <= 30; i++) log.error("last words %d", i);
    if (command[0] === 0x72) resetChip();
    if (command[0] === 0x62) void rebootToBootloader();
    if (command[0] === 0x73) write32(0x1ffffffc, 0);
  });`);

function countFlashes(board: EmulatedBoard) {
  const counter = { flashes: 0 };
  board.pico.pin(25).onChange((high) => (counter.flashes += Number(high)));
  return counter;
}

for (const [command, event] of [
  ["r", "reset"],
  ["b", "bootsel"],
] as const) {
  test(`queued logs arrive whole before a ${event}`, async () => {
    const board = await EmulatedBoard.boot(firmware);
    board.write(command);
    await board.waitForEvent(event);
    assert.is(board.logs.filter(({ message }) => message.startsWith("last words")).length, 30);
    assert.not(board.events.some(({ event }) => /damaged/.test(event)));
  });
}

test("the MPU makes a store below RAM fault", async () => {
  const board = await EmulatedBoard.boot(firmware, { allowCrashes: true });
  board.write("s");
  await board.waitForLog("HardFault");
});

test("with a dead crystal, lines and timers still work", async () => {
  const board = await EmulatedBoard.boot(firmware);
  board.pico.chip.clocks.crystal.broken = true;
  const counter = countFlashes(board);
  await board.waitUntil(() => counter.flashes >= 3, 20_000);
  assert.equal(board.events, []);
});

test("a flash without quad reads is reported", async () => {
  const board = await EmulatedBoard.boot(firmware);
  board.pico.chip.flashChip.model.id = [0xc2, 0x20];
  await board.waitForLog("no quad reads");
});

test("a blinker keeps blinking on rp2040js as it is published", () => {
  const { rp2040, clock } = new Simulator();
  rp2040.logger = new ConsoleLogger(LogLevel.Error, true);
  rp2040.flash.set(decodeUf2(readFileSync(firmware.imagePath)));
  rp2040.core.PC = 0x10000000;
  let flashes = 0;
  rp2040.gpio[25].addListener((state) => (flashes += Number(state === GPIOPinState.High)));
  while (flashes < 20 && clock.nanos < 2e9 && rp2040.core.cycles < 30e6) {
    if (!rp2040.core.waiting) clock.tick(8 * rp2040.core.executeInstruction());
    else if (clock.nanosToNextAlarm > 0) clock.tick(clock.nanosToNextAlarm);
    else clock.tick(1000);
  }
  assert.is(flashes, 20);
});

test.run();
