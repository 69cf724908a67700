import { test } from "uvu";
import * as assert from "uvu/assert";
import { Status } from "../../../src/core/status.ts";
import { CoreMhz, Oscillator, resetChip, startStm32f4 } from "../../../src/drivers/stm32f4/chip.ts";
import { micros, microsHigh, startClock, wakeAfter } from "../../../src/drivers/stm32f4/clock.ts";
import { busHz } from "../../../src/drivers/stm32f4/rcc.ts";
import { ACR, FLASH_BASE } from "../../../src/drivers/stm32f4/registers/flash.ts";
import { CFGR, CR, PLLCFGR, RCC_BASE } from "../../../src/drivers/stm32f4/registers/rcc.ts";
import { IndependentWatchdog } from "../../../src/drivers/stm32f4/watchdog.ts";
import { ChipReset } from "../../../src/emulator/stm32f4/chip.ts";
import { deliverInterrupts } from "../../../src/io/interrupts.ts";
import { CORE_MHZ, elapsedUs, resetChipModel, startedChip } from "../../support/stm32f4.ts";

const SPEEDS = {
  STM32F401: [84, 42, 84, 2],
  STM32F405: [168, 42, 84, 5],
  STM32F411: [100, 50, 100, 3],
};
const near = (actual, expected, margin) =>
  assert.ok(Math.abs(actual - expected) <= margin, `${actual} is not ${expected} ± ${margin}`);
const resetBy = (reason) => (error) => error instanceof ChipReset && error.reason === reason;

for (const [part, [core, apb1, apb2, waitStates]] of Object.entries(SPEEDS)) {
  for (const kind of ["crystal", "clock", "absent"] as const) {
    test(`an ${part} reaches ${core} MHz; oscillator: ${kind}`, () => {
      const { chip } = resetChipModel({ part, oscillator: { hz: 25e6, kind } });
      startStm32f4(
        CORE_MHZ[part],
        25e6,
        kind === "clock" ? Oscillator.ExternalClock : Oscillator.Crystal,
      );
      assert.equal([chip.rcc.coreHz, busHz(1), busHz(2)], [core * 1e6, apb1 * 1e6, apb2 * 1e6]);
      assert.is(chip.read32(FLASH_BASE) & ACR.LATENCY, waitStates);
      assert.is(chip.rcc.has(PLLCFGR, PLLCFGR.PLLSRC), kind !== "absent");
      assert.is(chip.rcc.has(CR, CR.HSEBYP), kind === "clock");

      const before = micros();
      chip.idle(1_000_000);
      near(micros() - before, 1_000_000, 1);
    });
  }
}

test("start-up takes over from a PLL that something else left running", () => {
  const { chip } = resetChipModel({ part: "STM32F411", espruinoClocks: true });
  assert.equal([chip.rcc.coreHz, busHz(1), busHz(2)], [84e6, 42e6, 84e6]);
  startStm32f4(CoreMhz.Stm32f411, 8e6, Oscillator.ExternalClock);
  assert.is(chip.rcc.coreHz, 100e6);
});

test("bus frequencies follow every source and prescaler", () => {
  const { chip } = resetChipModel();
  chip.write32(RCC_BASE + CR.offset, CR.HSEON);
  chip.idle(5000);
  for (const source of [0, 1]) {
    for (let ahb = 0; ahb < 16; ahb++) {
      for (let apb = 0; apb < 8; apb++) {
        chip.write32(RCC_BASE + CFGR.offset, source | (ahb << 4) | (apb << 10) | ((7 - apb) << 13));
        for (const bus of [1, 2] as const) assert.is(busHz(bus), Math.floor(chip.rcc.busHz(bus)));
      }
    }
  }
});

test("wakeAfter is never late, and early only past SysTick's reach", () => {
  for (const part of Object.keys(SPEEDS)) {
    const { chip } = startedChip({ part });
    startClock();
    for (const delayUs of [1, 2, 77, 1000, 700_000, 1_000_000]) {
      wakeAfter(delayUs);
      const reachUs = (2 ** 24 * 8) / SPEEDS[part][0];
      near(
        elapsedUs(chip, () => chip.idle(5_000_000)),
        Math.min(delayUs, reachUs),
        0.3,
      );
      deliverInterrupts();
    }
  }
});

test("the clock counts past 32 bits though nobody reads it", () => {
  const { chip } = startedChip();
  startClock();
  const offsetUs = chip.nowUs() - micros();
  while (chip.nowUs() < 2.5 * 2 ** 32) {
    chip.idle(10_000_000);
    deliverInterrupts();
  }
  assert.is(microsHigh(), 2);
  near(2 * 2 ** 32 + micros(), chip.nowUs() - offsetUs, 3);
});

for (const timeoutMs of [1, 100, 512, 513, 5000, 32768]) {
  test(`the watchdog resets the chip ${timeoutMs} ms after it was last fed`, () => {
    const { chip } = startedChip();
    const watchdog = new IndependentWatchdog();
    assert.is(watchdog.start(20), Status.Ok);
    assert.is(watchdog.start(timeoutMs), Status.Ok);
    for (let i = 0; i < 3; i++) {
      chip.idle(timeoutMs * 990);
      watchdog.feed();
    }
    const tookUs = elapsedUs(chip, () => assert.throws(() => chip.idle(60e6), resetBy("watchdog")));
    assert.ok(tookUs >= timeoutMs * 1000 && tookUs < timeoutMs * 1001 + 1, `${tookUs}`);
  });
}

test("the watchdog refuses times that it cannot count, and stays off", () => {
  const { chip } = startedChip();
  const watchdog = new IndependentWatchdog();
  for (const ms of [0, 0.5, -1, NaN, 32769, Infinity])
    assert.is(watchdog.start(ms), Status.OutOfRange);
  watchdog.feed();
  assert.not.throws(() => chip.idle(60e6));
});

test("only the reset that the watchdog caused is put down to it", () => {
  const { chip } = startedChip();
  const restart = () => startStm32f4(CoreMhz.Stm32f405, 8e6, Oscillator.Crystal);
  const watchdog = new IndependentWatchdog();
  assert.is(watchdog.causedLastReset(), false);
  assert.is(watchdog.start(10), Status.Ok);
  assert.throws(() => chip.idle(20_000), resetBy("watchdog"));
  restart();
  assert.is(watchdog.causedLastReset(), true);

  assert.throws(resetChip, resetBy("software"));
  assert.is(chip.rcc.coreHz, 16e6);
  restart();
  assert.is(watchdog.causedLastReset(), false);
});

test.run();
