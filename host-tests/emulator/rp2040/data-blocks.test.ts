// SPI, PWM, the ADC and the DMA, driven as hand-written register code would drive them.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { SpiEchoPart } from "../../../src/emulator/parts/spi-part.ts";
import {
  block,
  gpioCtrl,
  pad,
  RESETS,
  runningPico,
  SET,
  startUart,
  trips,
} from "../support/registers.ts";

const SPI0 = 0x4003c000;
const ADC = 0x4004c000;
const PWM = 0x40050000;
const DMA = 0x50000000;
const RAM = 0x20000000;
const SPI_PINS = { sck: 2, tx: 3, rx: 4, cs: 5 };

const near = (actual, expected, slack = 1e-6) =>
  assert.ok(Math.abs(actual - expected) <= slack, `${actual} is not ${expected}`);

function startSpi(pico, { mode = 0, bits = 8, prescale = 4 } = {}) {
  const spi = block(pico, SPI0, {
    CR0: 0,
    CR1: 4,
    DR: 8,
    SR: 0xc,
    CPSR: 0x10,
    RIS: 0x18,
    DMACR: 0x24,
  });
  const CR0 = (bits - 1) | (mode & 2 ? 0x40 : 0) | (mode & 1 ? 0x80 : 0);
  Object.assign(spi, { CR0, CPSR: prescale, CR1: 2 });
  for (const pin of [2, 3, 4]) pico.write32(gpioCtrl(pin), 1);
  return spi;
}

function startAdc(pico) {
  for (const [address, value] of [
    [0x4002c008, 100], // PLL_USB at 1200 MHz,
    [0x4002c00c, 0x55000], // over 25
    [0x4002c004, 0x04],
  ]) {
    pico.write32(address, value);
  }
  pico.advance(100);
  pico.write32(0x40008060, 0x800);
  return block(pico, ADC, { CS: 0, RESULT: 4, FCS: 8, FIFO: 0xc, DIV: 0x10 });
}

const slice = (pico, index) =>
  block(pico, PWM + 0x14 * index, { CSR: 0, DIV: 4, CTR: 8, CC: 0xc, TOP: 0x10 });
const channel = (pico, index) =>
  block(pico, DMA + 0x40 * index, { READ: 0, WRITE: 4, COUNT: 8, CTRL: 0xc, AL1_CTRL: 0x10 });
/** CTRL of an enabled channel; `flags` has the increments at bits 4 and 5. */
const control = (chainTo, bytes, request, flags) =>
  1 | (Math.log2(bytes) << 2) | flags | (chainTo << 11) | (request << 15);

test("SPI exchanges words in each mode and size", () => {
  for (const mode of [0, 1, 2, 3]) {
    for (const bits of [8, 16]) {
      const pico = runningPico();
      const part = new SpiEchoPart({ mode, bitsPerWord: bits });
      pico.attachSpi(part, SPI_PINS);
      const spi = startSpi(pico, { mode, bits });
      const words = [0x81a5, 0x7e3c, 1].map((word) => word % 2 ** bits);
      pico.drivePin(5, false);
      for (const word of words) spi.DR = word;
      pico.advance(5);
      assert.equal(part.transactions, [words]);
      assert.equal([spi.DR, spi.DR, spi.DR, spi.SR], [0, words[0], words[1], 3]);
    }
  }
});

test("an SPI part refuses every mode but its own, and too fast a clock", async () => {
  const send = (part, options) => {
    const pico = runningPico();
    pico.attachSpi(part, SPI_PINS);
    const spi = startSpi(pico, options);
    pico.drivePin(5, false);
    spi.DR = 0x55;
    pico.advance(5);
  };
  for (const own of [0, 1, 2, 3]) {
    for (const mode of [0, 1, 2, 3].filter((other) => other !== own)) {
      const part = new SpiEchoPart({ mode: own });
      await trips("bad-setting", new RegExp(`in mode ${own}`), () => send(part, { mode }));
    }
  }
  const slow = { maxFrequencyHz: 1e7, receive() {} };
  await trips("bad-setting", /clocked at 31250000 Hz/, () => send(slow, {}));
});

test("SPI rests between words unless SPH is set, and loses the ninth unread word", () => {
  for (const [mode, bitsPerWord] of [
    [0, 9.5],
    [1, 8],
  ]) {
    const pico = runningPico();
    const spi = startSpi(pico, { mode, prescale: 250 });
    const rises: number[] = [];
    pico.pin(2).onChange((high) => high && rises.push(pico.timeUs));
    for (let i = 0; i < 9; i++) spi.DR = i;
    pico.advance(200);
    near(rises[8] - rises[0], 2 * bitsPerWord);
    assert.is(spi.RIS & 1, 1);
  }
});

test("SPI's rules", async () => {
  const started = (options = {}) => startSpi(runningPico(), options);
  await trips("configured-while-enabled", /clear SSE/, () => (started().CPSR = 8));
  await trips("bad-setting", /SSPCPSR/, () => (started({ prescale: 0 }).DR = 1));
  await trips("fifo-overflow", /TNF/, () => {
    const spi = started({ prescale: 254 });
    for (let i = 0; i < 10; i++) spi.DR = i;
  });
  const pico = runningPico();
  const spi = startSpi(pico);
  pico.write32(gpioCtrl(2), 31);
  await trips("unrouted-pin", /SPI0 SCK .* GP2, GP6/, () => (spi.DR = 1));
});

test("PWM has the period and levels of its registers, and latches them at the wrap", () => {
  const pico = runningPico();
  for (const pin of [16, 17]) pico.write32(gpioCtrl(pin), 4);
  const pwm = Object.assign(slice(pico, 0), { DIV: 0x28, TOP: 999, CC: 0x3e800fa, CSR: 1 });
  pico.advance(70);
  near(pico.readPwm(16).frequencyHz, 50_000);
  near(pico.readPwm(16).duty, 0.25);
  assert.equal(pico.readPwm(17), { frequencyHz: 0, duty: 1, pulseUs: 0 });
  pwm.CC = 900;
  assert.equal([pico.readPin(16), pico.readPin(17)], [false, true]);
  pico.advance(31);
  near(pico.readPwm(16).duty, 0.9);
  pwm.CSR = 3;
  pico.advance(130);
  near(pico.readPwm(16).frequencyHz, 25_000);
  near(pico.readPwm(16).duty, 0.9);
});

test("starting one PWM slice leaves the others running, and B can count edges", () => {
  const pico = runningPico();
  for (const pin of [16, 3]) pico.write32(gpioCtrl(pin), 4);
  pico.connectPins(16, 3);
  Object.assign(slice(pico, 0), { TOP: 124, CC: 60, CSR: 1 });
  const counter = Object.assign(slice(pico, 1), { CSR: 2 << 4 });
  pico.write32(PWM + 0xa0 + SET, 2);
  pico.advance(100);
  assert.equal([counter.CTR, pico.read32(PWM + 0xa0), pico.read32(PWM + 0xa4)], [100, 3, 1]);
});

test("the ADC converts in 2 µs, goes round robin, and drops what its FIFO cannot hold", () => {
  const pico = runningPico();
  const adc = startAdc(pico);
  [0.825, 1.65, 3.3].forEach((volts, index) => {
    pico.write32(pad(26 + index), 0);
    pico.setVoltage(26 + index, volts);
  });
  assert.is(adc.CS, 0);
  adc.CS = 1;
  pico.advance(3);
  adc.CS = 0x1005;
  assert.is(adc.CS, 0x1001);
  pico.advance(2);
  assert.equal([adc.CS, adc.RESULT], [0x1101, 2048]);
  Object.assign(adc, { FCS: 1, CS: 0x70009 });
  pico.advance(11);
  adc.CS = 1;
  assert.is(adc.FCS, 0x40a01);
  assert.equal([adc.FIFO, adc.FIFO, adc.FIFO, adc.FIFO], [1024, 2048, 4095, 1024]);
});

test("the ADC's rules", async () => {
  const pico = runningPico();
  await trips("no-clock", /clk_adc/, () => pico.read32(ADC));
  const adc = startAdc(pico);
  await trips("bad-sequence", /await READY/, () => (adc.CS = 5));
  pico.advance(3);
  await trips("bad-setting", /TS_EN/, () => (adc.CS = 0x4005));
  pico.setVoltage(26, 1);
  await trips("unrouted-pin", /GP26 .* Clear PDE and IE/, () => (adc.CS = 5));
  assert.throws(() => pico.setVoltage(25, 1), /GP26 to GP29/);
  assert.throws(() => pico.setVoltage(26, 5), /0 to 3.3 V/);
});

test("the DMA moves a word a cycle, chains, swaps bytes and sniffs", () => {
  const pico = runningPico();
  [0x34333231, 0x38373635, 0x39].forEach((word, i) => pico.write32(RAM + 4 * i, word));
  pico.write32(DMA + 0x434, 0xc00 | (1 << 5) | (2 << 1) | 1); // zlib's CRC, of channel 2
  pico.write32(DMA + 0x438, 0xffffffff);
  const [READ, WRITE] = [RAM, RAM + 0x2000];
  const sniffing = control(2, 1, 0x3f, 0x10 | (1 << 23));
  Object.assign(channel(pico, 2), { READ, WRITE: RAM + 0x1000, COUNT: 9, AL1_CTRL: sniffing });
  const CTRL = control(2, 4, 0x3f, 0x30 | (1 << 22));
  const copy = Object.assign(channel(pico, 1), { READ, WRITE, COUNT: 1000, CTRL });
  pico.advance(4);
  near(copy.COUNT, 500, 10);
  pico.advance(5);
  assert.equal([pico.read32(WRITE), pico.read32(DMA + 0x400)], [0x31323334, 6]);
  assert.is(pico.read32(DMA + 0x438), 0xcbf43926);
});

test("the DMA is paced by a PWM wrap, a timer and a UART", () => {
  const pico = runningPico();
  Object.assign(slice(pico, 3), { TOP: 1249, CSR: 1 });
  pico.write32(DMA + 0x42c, 0x10000 | 2500);
  const start = (index, request, WRITE = RAM) =>
    Object.assign(channel(pico, index), {
      READ: RAM,
      WRITE,
      COUNT: 40,
      CTRL: control(index, 1, request, 0),
    });
  startUart(pico);
  pico.write32(0x40034048, 2);
  const channels = [start(0, 27), start(1, 0x3e), start(2, 20, 0x40034000)];
  pico.advance(105);
  assert.equal(
    channels.map((each) => each.COUNT),
    [30, 35, 6],
  );
});

test("the DMA's bus errors, aborts and rules", async () => {
  const pico = runningPico();
  const dma = channel(pico, 0);
  Object.assign(dma, { READ: RAM, WRITE: 0xd0000010, COUNT: 4, CTRL: control(0, 4, 0x3f, 0) });
  pico.advance(1);
  assert.is(dma.CTRL >>> 24, 0xa0);
  pico.write32(DMA + 0x400, 1);
  Object.assign(dma, { WRITE: RAM, CTRL: control(0, 4, 24, 0x10 | (4 << 6) | (1 << 29)) });
  await trips("bad-sequence", /E12/, () => dma.READ);
  pico.write32(DMA + 0x444, 1);
  assert.equal([dma.CTRL >>> 24, pico.read32(DMA + 0x400)], [0, 1]);
  dma.READ = RAM + 2;
  await trips("bad-setting", /not aligned/, () => (dma.CTRL = control(0, 4, 0x3f, 0)));
  pico.write32(RESETS + SET, 1 << 16);
  Object.assign(dma, { READ: SPI0 + 8, CTRL: control(0, 4, 0x3f, 0) });
  await trips("in-reset", /DMA channel 0: SPI0/, () => pico.advance(1));
});

test.run();
