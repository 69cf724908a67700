import { test } from "uvu";
import * as assert from "uvu/assert";
import { Status } from "../../../src/core/status.ts";
import { startRp2040 } from "../../../src/drivers/rp2040/start-up.ts";
import { Rp2040Watchdog } from "../../../src/drivers/rp2040/watchdog.ts";
import { write32 } from "../../../src/io/mmio.ts";
import { startModel } from "./model.ts";

function start() {
  const { pico } = startModel();
  const resets = [];
  pico.onEvent(({ reason }) => resets.push(reason));
  return { pico, resets, watchdog: new Rp2040Watchdog() };
}

test("it fires after the time asked for, up to the longest", () => {
  for (const timeoutMs of [1, 250, 8388]) {
    const { pico, resets, watchdog } = start();
    assert.is(watchdog.start(timeoutMs), Status.Ok);
    pico.advance(timeoutMs * 1000 - 10);
    watchdog.feed();
    pico.advance(timeoutMs * 1000 - 10);
    assert.equal(resets, []);
    pico.advance(20);
    assert.equal(resets, ["watchdog"]);
    assert.not(watchdog.causedLastReset());
    startRp2040();
    assert.ok(new Rp2040Watchdog().causedLastReset());
  }
});

test("a time that it cannot count is refused, and starts nothing", () => {
  const { pico, resets, watchdog } = start();
  for (const timeoutMs of [0, -1, 8389, NaN, Infinity]) {
    assert.is(watchdog.start(timeoutMs), Status.OutOfRange);
  }
  watchdog.feed();
  pico.advance(20e6);
  assert.equal(resets, []);
});

test("the boot ROM's own timed reboot, after flashing, is not taken for a timeout", () => {
  const { pico, resets, watchdog } = start();
  write32(0x40010008, 0x1fffc); // PSM.WDSEL
  write32(0x40058004, 2000); // LOAD
  write32(0x40058000, 1 << 30); // CTRL.ENABLE
  pico.advance(2000);
  assert.equal(resets, ["watchdog"]);
  startRp2040();
  assert.is(watchdog.start(100), Status.Ok);
  assert.not(watchdog.causedLastReset());
});

test.run();
