// Natural functions that make arrays and strings. Runs in Node and on the emulated Pico.

import { log } from "purslane/log";
import { show } from "./show.ts";

/** @native */
function findPeaks(samples: Int16Array, threshold = 0): number[] {
  const peaks: number[] = [];
  for (let i = 1; i < samples.length - 1; i++) {
    const isPeak = samples[i] > samples[i - 1] && samples[i] >= samples[i + 1];
    if (isPeak && samples[i] > threshold) peaks.push(i);
  }
  return peaks;
}
const wave = new Int16Array(60).map((_, i) => (i * 37) % 11);
show("peaks", () => [findPeaks(wave), findPeaks(wave, 9.5), findPeaks(wave, 99)]);

/** @native */
function histogram(bytes: Uint8Array, bins: number): number[] {
  const counts = new Array<number>(bins).fill(0);
  for (const byte of bytes) counts[Math.floor((byte * bins) / 256)]++;
  return counts;
}
show("histogram", () => histogram(Uint8Array.of(0, 10, 100, 255, 254), 4));

/** @native */
function trimmedMean(values: readonly number[]): number {
  if (values.length < 3) return NaN;
  const kept = [...values].sort((a, b) => a - b).slice(1, -1);
  return kept.reduce((a, b) => a + b) / kept.length;
}
show("trimmed", () => [trimmedMean([9, -40, 2.5, 3, 1000]), trimmedMean([1])]);

/** @native */
function normalize(values: number[]): number[] {
  if (values.length === 0) return [];
  const largest = Math.max(...values.map((value) => Math.abs(value)));
  return values.filter((value) => value !== 0).map((value) => value / largest);
}
show("normalize", () => [normalize([1, 0, -4]), normalize([])]);

/** @native */
function gammaTable(size: number): number[] {
  return Array.from({ length: size }, (_, i) => Math.round((i / (size - 1)) ** 2 * 255));
}
show("gamma", () => gammaTable(6));

/** @native */
function primeFactors(n: number): number[] {
  const factors = [];
  for (let p = 2; n > 1; p++) {
    for (; n % p === 0; n /= p) factors[factors.length] = p;
  }
  return factors.reverse();
}
show("factors", () => [primeFactors(360), primeFactors(1)]);

/** @native */
function reachable(links: number[][], start: number): number {
  const seen = new Uint8Array(links.length);
  const waiting = [start];
  let count = 0;
  while (waiting.length > 0) {
    const node = waiting.shift()!;
    if (seen[node]) continue;
    seen[node] = 1;
    count++;
    for (const next of links[node]) waiting.push(next);
  }
  return count;
}
show("reachable", () => [0, 3].map((start) => reachable([[1, 2], [0], [], [3]], start)));

const tasks = [
  { due: 30, name: "c" },
  { due: 10, name: "a" },
  { due: 99, name: "z" },
];

/** @native */
function overdue(now: number) {
  return tasks.filter(({ due }) => due <= now).sort((a, b) => a.due - b.due);
}
show("overdue", () => [overdue(50), overdue(50)[0] === tasks[1]]);

/** @native */
function toHex(bytes: Uint8Array): string {
  let text = "";
  for (const byte of bytes) text += byte.toString(16).padStart(2, "0");
  return text.toUpperCase();
}
show("hex", () => [toHex(new Uint8Array(40).map((_, i) => i * 7)), toHex(new Uint8Array(0))]);

/** @native */
function clockText(seconds: number): string {
  const pad = (n: number) => String(n).padStart(2, "0");
  const text = `${pad(Math.floor(seconds / 60))}:${pad(seconds % 60)}`;
  log.info("it is %s", text);
  return seconds % 60 === 0 ? text + "!".repeat(2) : text;
}
show("clock", () => [clockText(65), clockText(600), clockText(0.25)]);

/** @native */
function describe(address: Uint8Array, name: Uint8Array) {
  let text = "";
  for (let i = 0; i < name.length && name[i] !== 0; i++) text += String.fromCharCode(name[i]);
  const shorter = text;
  text += "?";
  return { address: address.join("."), names: [shorter + "!", text] };
}
show("describe", () => describe(Uint8Array.of(10, 0, 0, 1), Uint8Array.of(99, 0xe9, 0, 5)));

enum Unit {
  Unknown = -1,
  Metres,
  Feet,
}

/** @native */
function parseHeight(line: string) {
  const fields = line.split(",");
  const [name, height, unit] = fields;
  const code =
    unit.at(-1) === "M" ? Unit.Metres : unit.codePointAt(0) === 70 ? Unit.Feet : Unit.Unknown;
  return { size: name.length, height: Number(height), unit: Unit[code], rest: fields.slice(3) };
}

/** @native */
const pieces = (text: string, separator: string): string[] => text.split(separator);

show("split", () => ["h,1.5,M", "é,-2,F,,x", "h,,?,"].map(parseHeight));
show("split", () => [pieces("aé", ""), pieces("", ""), pieces("", ","), pieces("a--b--", "--")]);

/** @native */
function polynomial(coefficients: Float64Array, x: number) {
  return coefficients
    .filter((c) => !isNaN(c))
    .reduceRight((sum, c, power) => sum * x + c + power, 0);
}
show("polynomial", () => polynomial(Float64Array.of(1, NaN, 0.5, -2), 3));
