// A Pico's cycles for logging, framing and ordinary code, repeated and after other work.

import { interpretedCodecs, measure, measureWarmAndCold } from "./cycles/firmware.ts";
import { longestMaskedUs } from "./cycles/masking.ts";
import { plainCCycles } from "./cycles/plain-c.ts";

const LOG = 'log.info("sensor %d read %d", a, b);';
const BURST = 64;
const STEPS = 50;

const codecs = await measureWarmAndCold(
  {
    nativeLog: { code: LOG, native: true, before: "occupyUart()" },
    interpretedLog: { code: LOG, native: false, before: "occupyUart()" },
    encode: { code: "size = encodeFrame(1, payload, 64, frame, 0)", native: true },
    decode: { code: "decoder.process(frame, 0, size)", native: true },
    slowEncode: { code: "size = slow.encodeFrame(1, payload, 64, frame, 0)", native: false },
    slowDecode: {
      code: "slowDecoder.process(frame, 0, size)",
      native: false,
      before: "if (decoder.payload().length !== 64) throw new Error('not decoded')",
    },
    slowLog: {
      code: `const cursor = putInt32(payload, putInt32(payload, putToken(payload, 0x1234abcd), a), b);
        slow.encodeFrame(1, payload, cursor, frame, 0)`,
      native: false,
      before: "if (slowDecoder.payload().length !== 64) throw new Error('not decoded')",
    },
  },
  {
    settings: { timestamps: false },
    files: interpretedCodecs(),
    prelude: `
      import { encodeFrame, FrameDecoder } from "purslane/hdlc";
      import * as slow from "./slow/hdlc-encoder.ts";
      import { FrameDecoder as SlowDecoder } from "./slow/hdlc-decoder.ts";
      import { putInt32, putToken } from "./slow/message.ts";
      const payload = new Uint8Array(64).map((_, i) => i * 37 + 11);
      const frame = new Uint8Array(160);
      const decoder = new FrameDecoder(new Uint8Array(80));
      const slowDecoder = new SlowDecoder(new Uint8Array(80));
      let size = 0;`,
  },
);

// A lone log goes straight into the FIFO; a burst is sent by interrupts.
const burst = `${LOG.repeat(BURST)} sleepUntilSent()`;
const timed = await measureWarmAndCold({
  native: { code: LOG, native: true },
  interpreted: { code: LOG, native: false },
  nativeBurst: { code: burst, native: true },
  interpretedBurst: { code: burst, native: false },
});

type Cycles = typeof timed.native;
const each = ({ warm, cold }: Cycles, count: number): Cycles => ({
  warm: Math.round(warm / count),
  cold: Math.round(cold / count),
});
const c = plainCCycles();
console.table({
  "Log from a native function": {
    ...codecs.nativeLog,
    target: 900,
    "plain C, no waits": c.log,
    "interpreted, warm": codecs.slowLog.warm,
  },
  "Log from interpreted code": { ...codecs.interpretedLog, target: 2600 },
  "Native, with timestamp and sending": { ...timed.native, target: 2100 },
  "The same in a burst": { ...each(timed.nativeBurst, BURST), target: 2100 },
  "Interpreted, with timestamp and sending": { ...timed.interpreted, target: 3500 },
  "The same, in a burst": { ...each(timed.interpretedBurst, BURST), target: 3500 },
  "Encode a 64-byte frame": {
    ...codecs.encode,
    target: 2600,
    "plain C, no waits": c.encode,
    "interpreted, warm": codecs.slowEncode.warm,
  },
  "Decode a 64-byte frame": {
    ...codecs.decode,
    target: 4000,
    "plain C, no waits": c.decode,
    "interpreted, warm": codecs.slowDecode.warm,
  },
});

const steps = {
  one: { code: "dataLoggerStep()", native: false },
  many: { code: `for (let i = 0; i < ${STEPS}; i++) dataLoggerStep()`, native: false },
};
const rows: Record<string, object> = {};
for (const engineRamBytes of [undefined, 0, 32768]) {
  const { one, many } = await measure(steps, { settings: { engineRamBytes } });
  rows[`A data logger's step, engineRamBytes ${engineRamBytes ?? "as by default"}`] = {
    cycles: one,
    "with its share of collections": Math.round(many / STEPS),
    ...(engineRamBytes === undefined && { target: 130_000 }),
  };
}
console.table(rows);

console.table({
  "Longest with interrupts masked, cold logs": { us: await longestMaskedUs(), target: 30 },
});
