// Cortex-M0+ cycles of logging and framing, beside plain C and the same TypeScript interpreted.

import { interpretedCodecs, measure } from "./cycles/firmware.ts";
import { plainCCycles } from "./cycles/plain-c.ts";

const LOG = 'log.info("sensor %d read %d", a, b);';
const BURST = 64;

const codecs = await measure(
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

// A lone log goes straight into the FIFO; a burst is sent by interrupts. The dearer one counts.
const burst = `${LOG.repeat(BURST)} sleepUntilSent()`;
const sent = await measure(
  {
    native: { code: LOG, native: true },
    interpreted: { code: LOG, native: false },
    nativeBurst: { code: burst, native: true },
    interpretedBurst: { code: burst, native: false },
  },
  {},
);

const c = plainCCycles();
const dearer = (lone: number, many: number): number => Math.max(lone, Math.round(many / BURST));
console.table({
  "Log from a native function": {
    cycles: codecs.nativeLog,
    target: 900,
    "plain C": c.log,
    interpreted: codecs.slowLog,
  },
  "Log from interpreted code": { cycles: codecs.interpretedLog, target: 2600 },
  "Native, with timestamp and sending": {
    cycles: dearer(sent.native, sent.nativeBurst),
    target: 2100,
  },
  "Interpreted, with timestamp and sending": {
    cycles: dearer(sent.interpreted, sent.interpretedBurst),
    target: 4200,
  },
  "Encode a 64-byte frame": {
    cycles: codecs.encode,
    target: 2600,
    "plain C": c.encode,
    interpreted: codecs.slowEncode,
  },
  "Decode a 64-byte frame": {
    cycles: codecs.decode,
    target: 4000,
    "plain C": c.decode,
    interpreted: codecs.slowDecode,
  },
});
