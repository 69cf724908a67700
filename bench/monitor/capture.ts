// A capture of small binary logs: 200 format strings with 0 to 2 arguments of %d, %u, %s and %.2f.
import { uiFrame } from "../../src/core/hdlc.ts";
import { formatCsv } from "../../src/formats/tokens/csv.ts";
import { TokenDatabase } from "../../src/formats/tokens/database.ts";

const FORMATS = 200;
const SPECIFIERS = ["%d", "%u", "%s", "%.2f"];
const NOUNS = ["pump", "valve", "intake", "heater", "damper", "filter", "burner", "nozzle"];
const STATES = ["settled", "warming up", "past its limit", "reads", "changed to", "stalled after"];
const WORDS = ["on", "ok", "off", "low", "idle", "open"];

let seed = 1;

function below(limit: number): number {
  seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
  return Math.floor((seed / 2 ** 32) * limit);
}

function pick<T>(choices: readonly T[]): T {
  return choices[below(choices.length)];
}

function encodeArgument(specifier: string): number[] {
  if (specifier === "%s") {
    const word = pick(WORDS);
    return [word.length, ...Buffer.from(word)];
  }
  if (specifier === "%.2f") {
    // An odd number of 64ths is never a tie, which Pigweed's TypeScript would round another way.
    return [...new Uint8Array(Float32Array.of((2 * below(20_000) + 1) / 64).buffer)];
  }
  const sign = specifier === "%d" ? below(2) : 0;
  let zigzag = 2 * below(pick([60, 60, 60, 8000, 100_000])) + sign;
  const bytes = [];
  for (; zigzag >= 0x80; zigzag >>>= 7) bytes.push((zigzag & 0x7f) | 0x80);
  return [...bytes, zigzag];
}

export function generateCapture(size: number): { bytes: Buffer; csv: string; frames: number } {
  const formats = Array.from({ length: FORMATS }, (_, index) => {
    const specifiers = Array.from({ length: index % 3 }, () => pick(SPECIFIERS));
    const text = [pick(NOUNS), index, pick(STATES), specifiers.join(" of ")].join(" ").trim();
    return { token: below(2 ** 32), domain: "", text, specifiers };
  });
  const bytes = Buffer.alloc(size + 64);
  let length = 0;
  let frames = 0;
  for (; length < size; frames++) {
    const { token, specifiers } = pick(formats);
    const payload = Buffer.from([0, 0, 0, 0, ...specifiers.flatMap(encodeArgument)]);
    payload.writeUInt32LE(token);
    const frame = uiFrame(1, payload);
    bytes.set(frame, length);
    length += frame.length;
  }
  return { bytes: bytes.subarray(0, length), csv: formatCsv(new TokenDatabase(formats)), frames };
}
