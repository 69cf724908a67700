// A low-pass filter over 256 samples. Take the @native mark away to see what it saves.

import { comptime } from "purslane/comptime";
import { log } from "purslane/log";
import { micros } from "purslane/time";

const TAP_COUNT = 16;

/** A Hann window in Q15, worked out by the build and left in flash. */
const TAPS = comptime(() =>
  Int16Array.from({ length: TAP_COUNT }, (_, i) => {
    const weight = 1 - Math.cos((2 * Math.PI * (i + 1)) / (TAP_COUNT + 1));
    return Math.round((32768 * weight) / (TAP_COUNT + 1));
  }),
);

/** @native */
function lowPass(input: Int16Array, output: Int16Array): void {
  for (let i = 0; i < output.length; i++) {
    let sum = 0;
    for (let tap = 0; tap < TAP_COUNT; tap++) sum += TAPS[tap] * input[i + tap];
    output[i] = sum >> 15;
  }
}

const output = new Int16Array(256);
const input = new Int16Array(output.length + TAP_COUNT);
for (let i = 0; i < input.length; i++) input[i] = i % 2 === 0 ? 900 : 1100;

const start = micros();
lowPass(input, output);
const elapsedUs = (micros() - start) >>> 0;
log.info("smoothed to %d in %u us", output[0], elapsedUs);
