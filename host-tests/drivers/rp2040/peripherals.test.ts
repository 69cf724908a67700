// SPI, the ADC, PWM and LED strips, in Node on the register models.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Polarity } from "../../../src/api/device/digital-io.ts";
import { rgb } from "../../../src/api/device/leds.ts";
import * as rp2040 from "../../../src/api/device/rp2040.ts";
import { SpiDevice } from "../../../src/api/device/spi.ts";
import { Status } from "../../../src/core/status.ts";
import { SpiEchoPart } from "../../../src/emulator/parts/spi-part.ts";
import { Ws2812Part } from "../../../src/emulator/parts/ws2812.ts";
import { claimFirstFree } from "../../../src/io/numbered-claims.ts";
import { pattern } from "../../../src/contracts/checks.ts";
import { assertGlitchFree } from "../glitches.ts";
import { checkAnalog, checkPwm, checkSpi } from "./firmware/benches.ts";
import { startModel } from "./model.ts";
import { countingVoltage, wireBenches } from "./peripherals-wiring.ts";

const takeEveryDmaChannel = () => {
  while (claimFirstFree("DMA", 12));
};

function deviceAt(frequencyHz: number) {
  const select = rp2040.digitalOut(5, { polarity: Polarity.ActiveLow });
  return new SpiDevice(rp2040.spi0({ sck: 2, tx: 3, rx: 4 }), select, { frequencyHz });
}

test("the spi contract holds on both ports, and with no DMA channel left", async () => {
  const { assertKept } = startModel(wireBenches);
  await assertKept(checkSpi(true), 370);
  takeEveryDmaChannel();
  await assertKept(checkSpi(false), 370);
});

test("the analog and pwm contracts hold", async () => {
  const { assertKept } = startModel(wireBenches);
  await assertKept(Promise.resolve(checkAnalog()), 35);
  await assertKept(checkPwm(), 70);
});

test("SPI runs at the fastest rate that is not above the one asked for", () => {
  const { pico } = startModel();
  const rates = {
    1e9: 62_500_000,
    31_250_000: 31_250_000,
    1_000_000: 992_063,
    1923: 1922,
    1900: 0,
  };
  for (const [asked, achieved] of Object.entries(rates)) {
    const device = deviceAt(Number(asked));
    assert.is(device.frequencyHz(), achieved);
    if (achieved === 0) continue;
    assert.equal([device.enable(), device.write(Uint8Array.of(1))], [Status.Ok, Status.Ok]);
    assert.is(Math.round(pico.readPwm(2).frequencyHz) || achieved, achieved);
    void [device.disable(), device.initiator.disable()];
  }
});

test("an awaited transfer that stalls ends, and the bus works again", async () => {
  const { pico, clock } = startModel();
  const part = new SpiEchoPart();
  pico.attachSpi(part, { sck: 2, tx: 3, rx: 4, cs: 5 });
  const device = deviceAt(1_000_000);
  void device.enable();
  const transfer = device.writeAsync(pattern(1000, 0));
  await clock.advance(1);
  pico.write32(0x4003c024, 0); // SSPDMACR
  assert.is(await clock.run(transfer), Status.DeadlineExceeded);
  assert.is(device.write(pattern(40, 1)), Status.Ok);
  assert.equal(part.transactions[1], [...pattern(40, 1)]);
});

test("no change of duty or frequency makes a glitch", async () => {
  for (const pin of [16, 17] as const) {
    const { pico, clock } = startModel();
    await assertGlitchFree(
      (options) => rp2040.pwmOutput(pin, options),
      pico.pin(pin),
      pico.scheduler,
      clock,
    );
  }
});

test("a refusal names both PWM pins", () => {
  const { logs } = startModel();
  const enable = (pin, frequencyHz) => rp2040.pwmOutput(pin, { frequencyHz }).enable();
  const statuses = [enable(2, 50), enable(3, 60), enable(18, 50), enable(19, 50)];
  assert.equal(statuses, [Status.Ok, Status.AlreadyExists, Status.AlreadyExists, Status.Ok]);
  assert.equal(logs.messages(), [
    "GP2 and GP3 share a PWM counter, so need one frequency",
    "GP2 and GP18 are one PWM output",
  ]);
  void rp2040.pwmOutput(2, { frequencyHz: 50 }).disable();
});

test("a sampler gives every sample in order, and counts exactly those that it overwrote", async () => {
  const { pico, clock } = startModel();
  const source = countingVoltage();
  for (const pin of [26, 27, 28]) pico.setVoltage(pin, source.voltage);
  const sampler = rp2040.adcSampler({
    pins: [26, 27, 28],
    sampleRateHz: 500_000,
    bufferSamples: 1000,
  });
  assert.is(sampler.enable(), Status.Ok);
  const buffer = new Uint16Array(3000);
  assert.equal(await clock.run(sampler.read(buffer)), { status: Status.Ok, size: 3000 });
  assert.equal([...buffer], [...buffer.keys()]);

  let taken = buffer.length;
  for (const pauseMs of [1, 2.1, 4.016, 45, 400]) {
    pico.advance(1000 * pauseMs);
    const count = sampler.tryRead(buffer);
    const first = taken + sampler.lostSamples();
    assert.ok(count > 400 && count % 3 === 0 && first % 3 === 0);
    assert.equal([buffer[0], buffer[count - 1]], [first % 4096, (first + count - 1) % 4096]);
    taken += count;
  }
  assert.ok(Math.abs(source.conversions - taken - sampler.lostSamples()) < 10);
  assert.is((await clock.run(sampler.read(buffer))).status, Status.DataLoss);
  assert.is((await clock.run(sampler.read(buffer))).status, Status.Ok);
  assert.is(sampler.disable(), Status.Ok);
});

test("a sampler keeps its rate, has the converter to itself, and refuses what it cannot do", async () => {
  const { pico, clock } = startModel();
  pico.setVoltage(27, 1.65);
  const sampler = rp2040.adcSampler({ pins: [27], sampleRateHz: 44_100 });
  const single = rp2040.adcInput(26);
  assert.equal([single.enable(), sampler.enable()], [Status.Ok, Status.Ok]);
  await clock.advance(50);
  assert.ok(Math.abs(sampler.available() - 2205) <= 2);
  assert.is(single.read().status, Status.Unavailable);
  const reading = sampler.read(new Uint16Array(4000));
  assert.is(sampler.disable(), Status.Ok);
  assert.is((await clock.run(reading)).status, Status.Cancelled);
  assert.equal(single.read(), { status: Status.Ok, value: 0 });

  assert.is(sampler.enable(), Status.Ok);
  const buffer = new Uint16Array(3);
  void (await clock.run(sampler.read(buffer)));
  assert.equal([...buffer], [2048, 2048, 2048]);
  void sampler.disable();
  for (const wrong of [
    { sampleRateHz: 500_100 },
    { sampleRateHz: 700 },
    { pins: [28, 27] },
    { pins: [] },
    { bufferSamples: NaN },
  ]) {
    const status = rp2040.adcSampler({ pins: [27], sampleRateHz: 1000, ...wrong }).enable();
    assert.is(status, Status.InvalidArgument);
  }
  takeEveryDmaChannel();
  assert.is(sampler.enable(), Status.ResourceExhausted);
});

test("four LED strips keep the datasheet's times at once, and a fifth is refused", async () => {
  const { pico, clock } = startModel();
  const pins = [2, 3, 4, 28] as const;
  const parts = pins.map(() => new Ws2812Part(5));
  const strips = pins.map((pin) => rp2040.ws2812(pin, { count: 5 }));
  strips.forEach((strip, i) => {
    pico.attachLeds(parts[i], pins[i]);
    assert.is(strip.enable(), Status.Ok);
    strip.fill(0x102030 * (i + 1));
    strip.setColor(4, rgb(255, 0.4, 300));
  });
  assert.is(rp2040.ws2812(5, { count: 1 }).enable(), Status.ResourceExhausted);
  const lengths = new Set<number>();
  let changedNs = NaN;
  pico.pin(2).onChange(() => {
    lengths.add(Math.round((pico.scheduler.nowNs - changedNs) / 50) * 50);
    changedNs = pico.scheduler.nowNs;
  });
  assert.equal(await clock.run(Promise.all(strips.map((strip) => strip.show()))), [0, 0, 0, 0]);
  parts.forEach(({ colors }, i) =>
    assert.equal(colors, [...Array(4).fill(0x102030 * (i + 1)), 0xff00ff]),
  );
  assert.equal([...lengths].filter(Boolean).sort(), [350, 500, 750, 900]);

  strips[0].setBrightness(0.5);
  assert.is(await clock.run(strips[0].show()), Status.Ok);
  assert.equal([parts[0].colors[0], parts[0].frames], [0x081018, 2]);
  assert.ok(Math.max(...[...lengths].filter(Boolean)) > 280_000);
  void strips[0].disable();
  assert.is(await strips[0].show(), Status.FailedPrecondition);
  assert.is(rp2040.ws2812(5, { count: 1 }).enable(), Status.Ok);
});

test.run();
