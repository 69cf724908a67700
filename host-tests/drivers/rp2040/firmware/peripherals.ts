// One image for the tests of SPI, the ADC, PWM, the display and LED strips: see main.ts.

import { board } from "purslane/board";
import { comptime } from "purslane/comptime";
import { Polarity } from "purslane/digital-io";
import { ssd1306OnI2c, ssd1306OnSpi, type Ssd1306 } from "purslane/display";
import { rgb } from "purslane/leds";
import { log } from "purslane/log";
import { criticalSection } from "purslane/native";
import * as rp2040 from "purslane/rp2040";
import { SpiDevice } from "purslane/spi";
import { Status } from "purslane/status";
import { collectGarbage } from "purslane/system";
import { busyWaitUs } from "purslane/time";
import { pattern } from "../../../../src/contracts/checks.ts";
import { checkAnalog, checkPwm, checkSpi } from "./benches.ts";

const TABLE = comptime(() => new Uint8Array(100).map((_, i) => 3 * i));

function must(status: Status): void {
  if (status !== Status.Ok) throw new Error(`status ${status}`);
}

function deviceAt(frequencyHz: number): SpiDevice {
  const select = rp2040.digitalOut(6, { polarity: Polarity.ActiveLow });
  const device = new SpiDevice(rp2040.spi0({ sck: 2, tx: 3, rx: 4 }), select, { frequencyHz });
  must(device.enable());
  return device;
}

async function transferWhileCollecting(): Promise<void> {
  const device = deviceAt(1_000_000);
  // Garbage below the arrays, so that a collection would move them.
  const garbage = [new Uint8Array(3000)];
  const [bytes, buffer] = [pattern(3000, 1), new Uint8Array(3000)];
  const transfer = device.writeReadAsync(bytes, buffer);
  garbage.pop();
  collectGarbage();
  must(await transfer);
  must(device.write(TABLE));
  must(await device.writeAsync(TABLE));
  log.info("echoed %s", String(buffer.every((byte, i) => i === 0 || byte === bytes[i - 1])));
}

/** @native */
function countBreaks(samples: Uint16Array, first: number): number {
  let breaks = 0;
  for (let i = 0; i < samples.length; i++) if (samples[i] !== ((first + i) & 0xfff)) breaks++;
  return breaks;
}

async function sampleFlatOut(): Promise<void> {
  const sampler = rp2040.adcSampler({ pins: [27], sampleRateHz: 500_000, bufferSamples: 16_384 });
  const block = new Uint16Array(5000);
  let taken = 0;
  let breaks = 0;
  must(sampler.enable());
  for (; taken < 100_000; taken += block.length) {
    must((await sampler.read(block)).status);
    breaks += countBreaks(block, taken);
    if (taken === 50_000) collectGarbage();
  }
  log.info("took %u, breaks %u, lost %u", taken, breaks, sampler.lostSamples());
  criticalSection(() => busyWaitUs(100_000));
  const { status } = await sampler.read(block);
  const lost = sampler.lostSamples();
  log.info("status %u, breaks %u, lost %u", status, countBreaks(block, taken + lost), lost);
  must(sampler.disable());
}

async function draw(display: Ssd1306): Promise<void> {
  display.drawText(2.4, 3, "21.5 °C", 2);
  display.drawLine(0, 63, 127, 30);
  display.drawRect(100, 2, 40, 20);
  must(await display.show());
  log.info("shown");
}

async function light(): Promise<void> {
  const strip = rp2040.ws2812(14, { count: 60 });
  must(strip.enable());
  for (let i = 0; i < strip.count; i++) strip.setColor(i, rgb(4 * i, 255 - i, i / 2));
  const shown = strip.show();
  await Promise.resolve();
  criticalSection(collectGarbage);
  must(await shown);
  log.info("lit");
}

const COMMANDS: Record<string, () => unknown> = {
  0: () => checkSpi(true),
  1: () => checkSpi(false),
  a: checkAnalog,
  p: checkPwm,
  t: transferWhileCollecting,
  s: sampleFlatOut,
  i: () => draw(ssd1306OnI2c(rp2040.i2c1({ sda: 14, scl: 15, frequencyHz: 400_000 }))),
  d: () => draw(ssd1306OnSpi(deviceAt(10_000_000), { dc: rp2040.digitalOut(7) })),
  l: light,
};

async function serve(): Promise<void> {
  const command = new Uint8Array(1);
  for (;;) {
    must((await board.uart.readExactly(command)).status);
    await COMMANDS[String.fromCharCode(command[0])]();
  }
}

void serve();
