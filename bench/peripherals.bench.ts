// How busy SPI keeps its bus, how fast the ADC samples, and what the peripherals' calls cost.

import { buildFirmware } from "../host-tests/support/firmware.ts";
import { EmulatedBoard } from "../src/testing/emulated-board.ts";
import { DATA_LOGGER } from "./cycles/data-logger.ts";
import { measureWarmAndCold } from "./cycles/firmware.ts";

const SPI_HZ = 31_250_000;
const SELECT_PIN = 5;
const SIZES = [1024, 4096, 16_384];
const TRANSFERS = [0, 3].flatMap((mode) =>
  ["blocking", "awaited"].flatMap((way) => SIZES.map((size) => ({ mode, way, size }))),
);

const IMPORTS = `
  import { Polarity } from "purslane/digital-io";
  import { Framebuffer } from "purslane/display";
  import * as rp2040 from "purslane/rp2040";
  import { SpiDevice } from "purslane/spi";
  const bus = rp2040.spi0({ sck: 2, tx: 3, rx: 4 });
  const select = rp2040.digitalOut(${SELECT_PIN}, { polarity: Polarity.ActiveLow });`;

const RATES = `${IMPORTS}${DATA_LOGGER}
  import { log } from "purslane/log";
  const [bytes, buffer] = [new Uint8Array(16_384).fill(0x5a), new Uint8Array(16_384)];
  // The first awaited transfer of an array also moves it out of the collected heap.
  void bus.enable();
  void (await bus.writeReadAsync(bytes, buffer));
  for (const { mode, way, size } of ${JSON.stringify(TRANSFERS)}) {
    const device = new SpiDevice(bus, select, { frequencyHz: ${SPI_HZ}, mode: mode as 0 });
    const [from, to] = [bytes.subarray(0, size), buffer.subarray(0, size)];
    void device.enable();
    dataLoggerStep();
    if (way === "awaited" ? await device.writeReadAsync(from, to) : device.writeRead(from, to)) throw new Error("failed");
  }
  const sampler = rp2040.adcSampler({ pins: [26], sampleRateHz: 500_000, bufferSamples: 16_384 });
  const block = new Uint16Array(bytes.buffer, 0, 5000);
  void sampler.enable();
  log.info("sampling");
  for (let i = 0; i < 100; i++) {
    void (await sampler.read(block));
    dataLoggerStep();
  }
  log.info("lost %u", sampler.lostSamples());`;

const board = await EmulatedBoard.boot(await buildFirmware(RATES));
const selections: { fromUs: number; toUs: number; firstUs?: number; lastUs: number }[] = [];
board.pico.pin(SELECT_PIN).onChange((isHigh) => {
  if (!isHigh) selections.push({ fromUs: board.timeUs, toUs: 0, lastUs: 0 });
  else if (selections.length > 0) selections[selections.length - 1].toUs = board.timeUs;
});
board.pico.pin(2).onChange(() => {
  const current = selections.at(-1);
  if (!current || current.toUs) return;
  current.firstUs ??= board.timeUs;
  current.lastUs = board.timeUs;
});
const { timeUs: startUs = 0 } = await board.waitForLog("sampling", 10_000);
const startCycles = [board.pico.busyCycles, board.pico.cycles];
const { timeUs: endUs = 0, message } = await board.waitForLog("lost", 10_000);
const load = (board.pico.busyCycles - startCycles[0]) / (board.pico.cycles - startCycles[1]);
await board.close();

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
console.table(
  TRANSFERS.map((transfer, i) => {
    const { fromUs, toUs, firstUs = 0, lastUs } = selections[i];
    const bitsUs = (8e6 * transfer.size) / SPI_HZ;
    return {
      ...transfer,
      "busy, first to last edge": percent(bitsUs / (lastUs - firstUs)),
      "busy, while selected": percent(bitsUs / (toUs - fromUs)),
      target: "90%",
    };
  }),
);
console.log(
  `500,000 samples in ${Math.round((endUs - startUs) / 1000)} ms, ${message}, CPU ${percent(load)}`,
);

const calls = {
  "adcInput: read": "void knob.read()",
  "adcInput: readMicrovolts": "void knob.readMicrovolts()",
  "pwmOutput: setDuty": "void fan.setDuty(a / 16)",
  "SpiDevice: writeRead of 4 bytes": "void chip.writeRead(command, reply)",
  "Framebuffer: drawText of 12 characters": 'frame.drawText(a, 9, "21.5 C, 48 %")',
};
console.table(
  await measureWarmAndCold(
    Object.fromEntries(
      Object.entries(calls).flatMap(([name, code]) => [
        [name, { code, native: false }],
        [`${name}, from native code`, { code, native: true }],
      ]),
    ),
    {
      prelude: `${IMPORTS}
        const knob = rp2040.adcInput(26);
        const fan = rp2040.pwmOutput(16, { frequencyHz: 25_000 });
        const chip = new SpiDevice(bus, select, { frequencyHz: ${SPI_HZ} });
        const command = Uint8Array.of(0x9f, 0, 0, 0);
        const reply = new Uint8Array(4);
        const frame = new Framebuffer(128, 64);
        if (knob.enable() || fan.enable() || chip.enable()) throw new Error("not enabled");`,
    },
  ),
);
