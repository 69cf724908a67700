import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  digitalOut,
  i2c0,
  peripheralClockHz,
  systemClockHz,
  uart0,
} from "../../../src/api/device/rp2040.ts";
import { Status } from "../../../src/core/status.ts";
import { micros, startClock, wakeAfter } from "../../../src/drivers/rp2040/clock.ts";
import { startRp2040 } from "../../../src/drivers/rp2040/start-up.ts";
import { attachHardware } from "../../../src/io/hardware.ts";
import { criticalSection } from "../../../src/io/critical-section.ts";
import { read32, write32 } from "../../../src/io/mmio.ts";
import { startModel } from "./model.ts";

const CLK_SYS_DIV = 0x40008040;
const CLK_PERI_CTRL = 0x40008048;
const TIMERAWL = 0x40054028;

function assertClocks({ chip }, sysHz, periHz = sysHz) {
  assert.equal([chip.clocks.sysHz, chip.clocks.periHz], [sysHz, periHz]);
  assert.equal([systemClockHz(), peripheralClockHz()], [sysHz, periHz]);
}

function ticksIn(pico, us) {
  const start = micros();
  pico.advance(us);
  return micros() - start;
}

function assertConsoleWorks(pico) {
  pico.console.format = { baudRate: 115200, dataBits: 8, parity: "none", stopBits: 1 };
  const uart = uart0({ tx: 0, rx: 1 });
  assert.equal([uart.enable(), uart.write(Buffer.from("hello")), uart.flushOutput()], [0, 0, 0]);
  assert.is(Buffer.from(pico.console.read()).toString(), "hello");
}

test("the chip starts at 125 MHz with a microsecond timer", () => {
  const { pico } = startModel();
  assertClocks(pico, 125e6);
  assert.ok(Math.abs(ticksIn(pico, 50_000) - 50_000) <= 1);
  assertConsoleWorks(pico);
});

test("the analogue pins' input buffers stay off until a driver takes them", () => {
  const { pico } = startModel();
  const hasInput = (pin) => (pico.chip.io.pads.of(pin) & 0x40) !== 0;
  assert.is(digitalOut(27).enable(), Status.Ok);
  assert.equal([25, 26, 27, 28, 29].map(hasInput), [true, false, true, false, false]);
});

test("it starts again from running clocks, as under a debugger", () => {
  const { pico } = startModel(() => {
    startRp2040();
    assert.is(digitalOut(25, { initialState: 1 }).enable(), Status.Ok);
    assert.is(uart0({ tx: 0, rx: 1 }).enable(), Status.Ok);
  });
  assertClocks(pico, 125e6);
  assert.equal([pico.readPin(25), pico.chip.uarts[0].receiving], [false, false]);
});

test("if the PLL never locks, the console works from the crystal", () => {
  const { pico } = startModel(({ chip }) => (chip.clocks.pllSys.broken = true));
  assertClocks(pico, 12e6);
  assertConsoleWorks(pico);
});

test("if the crystal never starts, pins and time go on and the ports refuse to", () => {
  const { pico } = startModel(({ chip }) => (chip.clocks.crystal.broken = true));
  assert.equal([systemClockHz(), peripheralClockHz()], [0, 0]);
  assert.ok(Math.abs(ticksIn(pico, 1000) - 1000) < 100);
  assert.is(digitalOut(25).enable(), Status.Ok);
  assert.is(uart0({ tx: 0, rx: 1 }).enable(), Status.InvalidArgument);
  assert.is(i2c0({ sda: 4, scl: 5 }).enable(), Status.InvalidArgument);
});

test("drivers follow clocks that someone else has set", () => {
  const { pico } = startModel();
  write32(CLK_SYS_DIV, 0x280);
  assertClocks(pico, 50e6);
  for (const [source, hz] of [
    [1, 125e6],
    [4, 12e6],
  ]) {
    write32(CLK_PERI_CTRL, read32(CLK_PERI_CTRL) & ~0x800);
    assert.is(peripheralClockHz(), 0);
    pico.advance(1);
    write32(CLK_PERI_CTRL, source << 5);
    write32(CLK_PERI_CTRL, (source << 5) | 0x800);
    assertClocks(pico, 50e6, hz);
  }
  assertConsoleWorks(pico);
});

test("wakeAfter interrupts on time, and its handler quiets the line", () => {
  const { pico } = startModel();
  startClock();
  criticalSection(() => {
    wakeAfter(100);
    pico.advance(98);
    assert.equal(pico.pendingInterrupts(), []);
    pico.advance(3);
    assert.equal(pico.pendingInterrupts(), [0]);
  });
  assert.equal(pico.pendingInterrupts(), []);
});

test("wakeAfter does not miss a time that passes while it sets the alarm", () => {
  const { pico } = startModel();
  startClock();
  const slowAfterReadingTime = Object.create(pico, {
    read32: {
      value(address) {
        const value = pico.read32(address);
        if (address === TIMERAWL) pico.advance(5);
        return value;
      },
    },
  });
  attachHardware(slowAfterReadingTime);
  criticalSection(() => {
    wakeAfter(1);
    assert.equal(pico.pendingInterrupts(), [0]);
  });
  assert.equal(pico.pendingInterrupts(), []);
});

test.run();
