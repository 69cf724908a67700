import { test } from "uvu";
import * as assert from "uvu/assert";
import { Ws2812Part } from "../../../src/emulator/parts/ws2812.ts";
import { block, gpioCtrl, runningPico, SET, trips } from "../support/registers.ts";

const PIO0 = 0x50200000;
const SET_PINDIRS_1 = 0xe081;

/** Loads a program at `origin`, and leaves machine `index` ready to run it in a loop. */
function load(pico, program: number[], settings = {}, { index = 0, origin = 0 } = {}) {
  program.forEach((word, i) => pico.write32(PIO0 + 0x48 + 4 * (origin + i), word));
  const at = 0xc8 + 0x18 * index;
  // prettier-ignore
  const machine = block(pico, PIO0, {
    FSTAT: 4, FDEBUG: 8, FLEVEL: 0xc, TXF: 0x10 + 4 * index, RXF: 0x20 + 4 * index, IRQ: 0x30,
    CLKDIV: at, EXECCTRL: at + 4, SHIFTCTRL: at + 8, ADDR: at + 12, INSTR: at + 16, PINCTRL: at + 20,
  });
  const EXECCTRL = ((origin + program.length - 1) << 12) | (origin << 7);
  Object.assign(machine, { EXECCTRL, INSTR: origin }, settings);
  return Object.assign(machine, { start: () => pico.write32(PIO0 + SET, 1 << index) });
}

test("delays and the divider take device time", () => {
  const pico = runningPico();
  pico.write32(gpioCtrl(7), 6);
  // set pins, 1 [2]; set pins, 0 [6]
  const settings = { CLKDIV: 0xc8000, PINCTRL: (1 << 26) | (7 << 5), INSTR: SET_PINDIRS_1 };
  const machine = load(pico, [0xe201, 0xe600], settings);
  machine.INSTR = SET_PINDIRS_1;
  machine.start();
  pico.advance(10);
  const { frequencyHz, pulseUs } = pico.readPwm(7);
  assert.is(Math.round(frequencyHz), 1_000_000);
  assert.ok(Math.abs(pulseUs - 0.3) < 0.008);
});

test("words pass through the shift registers, both ways", () => {
  const pico = runningPico();
  // pull; out x, 8; mov y, ~osr; in x, 4; in y, 28; push
  const machine = load(pico, [0x80a0, 0x6028, 0xa04f, 0x4024, 0x405c, 0x8020]);
  machine.start();
  machine.TXF = 0x123456ab;
  pico.advance(1);
  assert.equal([machine.RXF, machine.ADDR, machine.FDEBUG], [0xfedcba9b, 0, 1 << 24]);
});

test("machines wait for pins and for each other", () => {
  const pico = runningPico();
  // wait 1 gpio 9; irq wait 2
  const first = load(pico, [0x2089, 0xc022]);
  // wait 1 irq 2; set x, 2; in x, 32; jmp x-- 10; wait 1 gpio 10
  const program = [0x20c2, 0xe022, 0x4020, 0x004a, 0x208a];
  const second = load(pico, program, { SHIFTCTRL: 1 << 16 }, { index: 1, origin: 8 });
  first.start();
  second.start();
  pico.advance(1);
  assert.is(second.FLEVEL, 0);
  pico.drivePin(9, true);
  pico.advance(1);
  assert.equal([second.RXF, second.RXF, second.RXF], [2, 1, 0]);
  assert.equal([first.ADDR, second.ADDR, first.IRQ], [1, 12, 4]);
});

test("a joined FIFO holds eight words, and no more", async () => {
  const machine = load(runningPico(), [0xa042], { SHIFTCTRL: 1 << 30 });
  for (let i = 0; i < 8; i++) machine.TXF = i;
  await trips("fifo-overflow", /TXF0/, () => (machine.TXF = 8));
});

test("an LED strip shows pulses that keep the datasheet's times, and refuses others", async () => {
  const send = (highs: number[], periodNs = 1250) => {
    const pico = runningPico();
    const strip = new Ws2812Part(2);
    pico.attachLeds(strip, 6);
    for (const highNs of highs) {
      pico.drivePin(6, true);
      pico.advance(highNs / 1000);
      pico.drivePin(6, false);
      pico.advance((periodNs - highNs) / 1000);
    }
    pico.advance(60);
    return strip;
  };
  const bits = [...(0x8001f0).toString(2)].map((bit) => (bit === "1" ? 800 : 400));
  assert.equal(send(bits).colors, [0x0180f0, 0]);
  await trips("bad-timing", /pulse of 600 ns/, () => send([600]));
  await trips("bad-timing", /low for 1600 ns after a 0/, () => send([400, 400], 2000));
});

test.run();
