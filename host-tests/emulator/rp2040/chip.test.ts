import { test } from "uvu";
import * as assert from "uvu/assert";
import { PicoHardware } from "../../../src/emulator/rp2040/pico-hardware.ts";
import { testWithShared } from "../../support/shared.ts";
import { loadSvd } from "../../support/svd.ts";
import {
  block,
  CLEAR,
  gpioCtrl,
  pad,
  RESETS,
  runningPico,
  SET,
  SIO,
  trips,
} from "../support/registers.ts";

const clocksOf = (pico) =>
  block(pico, 0x40008000, { REF: 0x30, SYS: 0x3c, SYS_SELECTED: 0x44, PERI: 0x48 });
const crystalOf = (pico) => block(pico, 0x40024000, { CTRL: 0, STATUS: 4, STARTUP: 0xc });
const pllOf = (pico) => block(pico, 0x40028000, { CS: 0, PWR: 4, FBDIV: 8, PRIM: 0xc });
const timerOf = (pico) =>
  block(pico, 0x40054000, {
    HW: 0,
    LW: 4,
    HR: 8,
    LR: 0xc,
    ALARM1: 0x14,
    RAW: 0x28,
    INTR: 0x34,
    INTE: 0x38,
  });
const sioOf = (pico) =>
  block(pico, SIO, { IN: 4, SET: 0x14, XOR: 0x1c, OE_SET: 0x24, OE_CLR: 0x28 });
const TICK = 0x4005802c;

function withCrystal() {
  const pico = new PicoHardware();
  Object.assign(crystalOf(pico), { STARTUP: 47, CTRL: 0xfabaa0 });
  pico.write32(RESETS + CLEAR, 1 << 12);
  pico.advance(1100);
  return pico;
}

testWithShared(test)(
  "every emulated register is where the SVD has it, with its reset value",
  () => {
    const { peripherals } = loadSvd("RP2040");
    // The SVD gives 0 where a value depends on the chip's state or revision.
    const unstated =
      /^(SYSINFO|PSM.DONE|XOSC.STARTUP|SIO.GPIO_HI_IN|BUSCTRL.BUS_PRIORITY_ACK|VREG|TBMAN|XIP_CTRL.STAT|PPB.CCR)/;
    const mismatches = [];
    let compared = 0;
    for (const [base, { name, layout }] of new PicoHardware().chip.blocks) {
      for (const [offset, [reset]] of Object.entries(layout)) {
        const { base: svdBase, registers } = peripherals[name];
        const [register, expected] =
          Object.entries(registers).find(([, r]) => svdBase + r.offset === base + Number(offset)) ??
          [];
        compared++;
        if (!expected) mismatches.push(`${name} has no offset ${offset}`);
        else if (
          expected.resetValue >>> 0 !== reset >>> 0 &&
          !unstated.test(`${name}.${register}`)
        ) {
          mismatches.push(`${name}.${register} resets to ${expected.resetValue}, not ${reset}`);
        }
      }
    }
    assert.equal(mismatches, []);
    assert.ok(compared > 350);
  },
);

test("a block in reset, or just released, cannot be touched", async () => {
  const pico = new PicoHardware();
  await trips("in-reset", /IO_BANK0 .* Clear its bit/, () => pico.write32(gpioCtrl(25), 5));
  pico.write32(RESETS + CLEAR, 1 << 5);
  await trips("in-reset", /Await RESETS.RESET_DONE/, () => pico.write32(gpioCtrl(25), 5));
  pico.advance(1);
  pico.write32(gpioCtrl(25), 5);
  pico.write32(RESETS + SET, 1 << 5);
  pico.write32(RESETS + CLEAR, 1 << 5);
  pico.advance(1);
  assert.is(pico.read32(gpioCtrl(25)), 0x1f);
});

test("a UART without clk_peri never leaves reset, and cannot be touched", async () => {
  const pico = new PicoHardware();
  pico.write32(RESETS + CLEAR, 1 << 22);
  pico.advance(1);
  assert.is(pico.read32(RESETS + 8) & (1 << 22), 0);
  await trips("no-clock", /UART0 .*clk_peri/, () => pico.read32(0x40034018));
  clocksOf(pico).PERI = 0x800;
  assert.is(pico.read32(0x40034018), 0x90);
});

test("TIMER needs the watchdog's tick, and counts whatever clk_ref gives it", async () => {
  const pico = new PicoHardware();
  await trips("no-clock", /watchdog tick/, () => timerOf(pico).RAW);
  pico.write32(TICK, 0x200 | 13);
  pico.advance(1000);
  assert.is(timerOf(pico).RAW, 500);
});

test("the crystal takes its start-up delay, and the PLL takes time to lock", () => {
  const pico = new PicoHardware();
  const crystal = Object.assign(crystalOf(pico), { STARTUP: 47, CTRL: 0xfabaa0 });
  pico.advance(1000);
  assert.is(crystal.STATUS >>> 31, 0);
  pico.write32(RESETS + CLEAR, 1 << 12);
  pico.advance(5);
  assert.is(crystal.STATUS >>> 31, 1);
  const pll = Object.assign(pllOf(pico), { FBDIV: 133, PRIM: 0x62000, PWR: 4 });
  assert.is(pll.CS >>> 31, 0);
  pico.advance(100);
  assert.is(pll.CS >>> 31, 1);
  clocksOf(pico).SYS = 1;
  assert.equal([clocksOf(pico).SYS_SELECTED, pico.chip.clocks.sysHz], [2, 133e6]);
});

for (const [message, action] of [
  [/clk_ref runs from XOSC/, () => (clocksOf(new PicoHardware()).REF = 2)],
  [/clk_sys runs from PLL_SYS/, () => (clocksOf(withCrystal()).SYS = 1)],
  [/clk_sys runs from PLL_SYS/, () => runningPico().write32(RESETS + SET, 1 << 12)],
  [/clk_sys runs from PLL_SYS/, () => (pllOf(runningPico()).FBDIV = 100)],
  [/VCO at 600 MHz/, () => Object.assign(pllOf(withCrystal()), { FBDIV: 50, PWR: 4 })],
  [/REFDIV is 3/, () => Object.assign(pllOf(withCrystal()), { CS: 3, FBDIV: 300, PWR: 4 })],
  [/AUXSRC of clk_sys/, () => (clocksOf(runningPico()).SYS = 0x61)],
  [/AUXSRC of clk_peri/, () => (clocksOf(runningPico()).PERI = 0x880)],
  [/clk_sys is set to 250 MHz/, () => (pllOf(runningPico()).PRIM = 0x61000)],
] as const) {
  test(`clock set-up is checked: ${message.source}`, () => trips("clock-setup", message, action));
}

test("an alarm fires on its microsecond, and one in the past does not", () => {
  const pico = runningPico();
  const timer = Object.assign(timerOf(pico), { INTE: 2 });
  const due = timer.RAW + 500;
  timer.ALARM1 = due;
  pico.idle(10_000);
  assert.equal([timer.RAW, pico.pendingInterrupts()], [due, [1]]);
  pico.write32(0x40054034 + CLEAR, 2);
  timer.ALARM1 = due - 1;
  pico.idle(10_000);
  assert.equal([timer.RAW, pico.pendingInterrupts()], [due + 10_000, []]);
});

test("reading the timer's low word latches its high word", () => {
  const pico = runningPico();
  const timer = Object.assign(timerOf(pico), { LW: 0xfffffffe, HW: 6 });
  assert.is(timer.LR, 0xfffffffe);
  pico.advance(5);
  assert.equal([timer.HR, timer.LR, timer.HR], [6, 3, 7]);
});

test("the watchdog counts twice a tick, can be fed, and needs something to reset", async () => {
  const pico = runningPico();
  const events = [];
  pico.onEvent((event) => events.push(event.reason));
  const start = () =>
    Object.assign(block(pico, 0x40058000, { CTRL: 0, LOAD: 4 }), { LOAD: 2000, CTRL: 1 << 30 });
  pico.write32(0x40010008, 0x1fffc);
  const watchdog = start();
  pico.advance(900);
  watchdog.LOAD = 2000;
  pico.advance(900);
  assert.equal([watchdog.CTRL & 0xffffff, events], [200, []]);
  pico.advance(101);
  assert.equal(events, ["watchdog"]);
  start();
  await trips("bad-setting", /PSM.WDSEL/, () => pico.advance(1001));
});

test("pads pull, drive, read back, and honour OD and IE", () => {
  const pico = runningPico();
  const sio = sioOf(pico);
  const levels = () => [pico.readPin(7), (sio.IN >> 7) & 1];
  assert.equal(levels(), [false, 0]);
  pico.write32(pad(7), 0x5a);
  assert.equal(levels(), [true, 1]);
  pico.write32(gpioCtrl(7), 5);
  sio.OE_SET = 1 << 7;
  assert.equal(levels(), [false, 0]);
  pico.write32(pad(7) + SET, 0x80);
  assert.equal(levels(), [true, 1]);
  pico.write32(pad(7) + CLEAR, 0x40);
  assert.equal(levels(), [true, 0]);
  assert.throws(() => pico.readPin(30), /no GP30/);
});

test("edges latch until cleared, and a level that stays is no edge", () => {
  const pico = runningPico();
  const io = block(pico, 0x40014000, { INTR1: 0xf4, INTE1: 0x104 });
  const events = () => io.INTR1 >>> 28;
  pico.drivePin(15, true);
  pico.drivePin(15, false);
  assert.equal([events(), pico.pendingInterrupts()], [0b1101, []]);
  io.INTE1 = 0x8 << 28;
  assert.equal(pico.pendingInterrupts(), [13]);
  io.INTR1 = 0xf << 28;
  pico.drivePin(15, false);
  assert.equal([events(), pico.pendingInterrupts()], [0b0001, []]);
});

test("an output with no function trips once it toggles, or has stayed so", async () => {
  const bit = 1 << 25;
  const toggled = Object.assign(sioOf(runningPico()), { OE_SET: bit, SET: bit });
  await trips("unrouted-pin", /GP25 is driven/, () => (toggled.XOR = bit));

  const [forgotten, late] = [runningPico(), runningPico()];
  for (const pico of [forgotten, late]) Object.assign(sioOf(pico), { OE_SET: bit, SET: bit });
  await trips("unrouted-pin", /GP25 is driven/, () => forgotten.advance(60_000));
  late.write32(gpioCtrl(25), 5);
  late.advance(60_000);
  assert.is(late.readPin(25), true);
});

test("the divider takes 8 cycles, and a spinlock is claimed by reading it", async () => {
  const pico = runningPico();
  const sio = block(pico, SIO, {
    DIVIDEND: 0x68,
    DIVISOR: 0x6c,
    Q: 0x70,
    R: 0x74,
    CSR: 0x78,
    LOCK: 0x108,
  });
  Object.assign(sio, { DIVIDEND: -7, DIVISOR: 2 });
  await trips("bad-setting", /before it was ready/, () => sio.Q);
  assert.equal([sio.CSR, sio.R | 0, sio.Q | 0, sio.CSR], [3, -1, -3, 1]);
  assert.equal([sio.LOCK, sio.LOCK, (sio.LOCK = 1), sio.LOCK], [4, 0, 1, 4]);
});

test("what is not emulated says so", async () => {
  await trips("not-emulated", /uses RTC/, () => runningPico().read32(0x4005c000));
  await trips("not-emulated", /UART0 .* offset 0x8/, () => runningPico().read32(0x40034008));
  await trips("unaligned-access", /0x40034002/, () => runningPico().read32(0x40034002));
});

test("the demo wiring presses the button, and no other does", () => {
  const presses = (demo) => {
    const pico = runningPico({ demo });
    pico.write32(pad(15), 0x5a);
    let count = 0;
    pico.pin(15).onChange((high) => (count += Number(!high)));
    pico.advance(3e6);
    return count;
  };
  assert.equal([presses(true), presses(false)], [2, 0]);
});

test.run();
