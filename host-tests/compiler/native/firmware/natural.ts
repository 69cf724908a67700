// Functions as application developers write them, with no thought for the compiler.

import { show } from "./show.ts";

/** @native */
function hsvToRgb(h: number, s: number, v: number): [number, number, number] {
  const c = v * s;
  const x = c * (1 - Math.abs(((h / 60) % 2) - 1));
  const m = v - c;
  let r: number, g: number, b: number;
  if (h < 60) [r, g, b] = [c, x, 0];
  else if (h < 120) [r, g, b] = [x, c, 0];
  else if (h < 180) [r, g, b] = [0, c, x];
  else [r, g, b] = [x, 0, c];
  return [Math.round((r + m) * 255), Math.round((g + m) * 255), Math.round((b + m) * 255)];
}
show("hsv", () => [hsvToRgb(0, 1, 1), hsvToRgb(97.5, 0.4, 0.9), hsvToRgb(300, 1, 0.5)]);

/** @native */
function thermistorCelsius(counts: number, beta = 3950): number {
  const ohms = (10_000 * counts) / (4095 - counts);
  return 1 / (1 / 298.15 + Math.log(ohms / 10_000) / beta) - 273.15;
}
show("thermistor", () => [1, 2048, 4095].map((n) => thermistorCelsius(n).toFixed(9)));

/** @native */
const altitude = (pascals: number, seaLevel = 101_325) =>
  44_330 * (1 - (pascals / seaLevel) ** 0.1903);
show("altitude", () => [altitude(95_000).toFixed(8), altitude(95_000.5, 100_000).toFixed(8)]);

interface Position {
  lat: number;
  lon: number;
}

/** @native */
function haversine(a: Position, b: Position): number {
  const rad = (degrees: number) => (degrees * Math.PI) / 180;
  const h =
    Math.sin(rad(b.lat - a.lat) / 2) ** 2 +
    Math.cos(rad(a.lat)) * Math.cos(rad(b.lat)) * Math.sin(rad(b.lon - a.lon) / 2) ** 2;
  return 2 * 6_371_000 * Math.asin(Math.sqrt(h));
}
show("haversine", () => haversine({ lat: 51.5, lon: -0.12 }, { lat: 48.85, lon: 2 }).toFixed(5));

/** @native */
function statistics(values: number[]): {
  min: number;
  max: number;
  mean: number;
  deviation: number;
} {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  let squares = 0;
  values.forEach((value) => (squares += (value - mean) ** 2));
  const deviation = Math.sqrt(squares / values.length);
  return { min: Math.min(...values), max: Math.max(...values), mean, deviation };
}
show(
  "statistics",
  () => statistics([1, 2.5, -4, 1e3]),
  () => statistics([]),
);

/** @native */
function median(samples: Uint16Array): number {
  const sorted = samples.slice().sort();
  const middle = Math.floor(sorted.length / 2);
  return sorted.length % 2 ? sorted[middle] : (sorted[middle - 1] + sorted[middle]) / 2;
}
show("median", () => [median(Uint16Array.of(9, 1, 5)), median(Uint16Array.of(4, 1, 900, 7))]);

/** @native */
function loudness(samples: Int16Array): number {
  let energy = 0;
  for (let i = 0; i < samples.length; i++) energy += samples[i] * samples[i];
  return Math.sqrt(energy / samples.length);
}
show("loudness", () => [3, -32768].map((level) => loudness(new Int16Array(64).fill(level))));

/** @native */
function factorial(n: number): number {
  return n <= 1 ? 1 : n * factorial(n - 1);
}
show("factorial", () => [5, 15, 25, 2.5].map(factorial));

/** @native */
function ticksToMicros(ticks: number, hertz: number): number {
  return Math.floor((ticks * 1_000_000) / hertz);
}
show("ticks", () => [ticksToMicros(5, 32768), ticksToMicros(2e9, 100), ticksToMicros(1, 0)]);

let seed = 1;

/** @native */
function nextRandom(): number {
  seed = (seed * 1103515245 + 12345) % 2147483648;
  return seed / 2147483648;
}
show("random", () => [nextRandom(), nextRandom(), nextRandom(), seed]);

/** @native */
function parseFix(sentence: string): { valid: boolean; satellites: number; height: number } | null {
  const star = sentence.indexOf("*");
  if (!sentence.startsWith("$GP") || star < 0) return null;
  let checksum = 0;
  for (const character of sentence.slice(1, star)) checksum ^= character.charCodeAt(0);
  const comma = sentence.lastIndexOf(",");
  return {
    valid: checksum === parseInt(sentence.substring(star + 1), 16),
    satellites: Number(sentence.slice(7, 9)),
    height: parseFloat(sentence.slice(comma + 1)),
  };
}
show("fix", () => ["$GPGGA,08,545.4*66", "$GPGGA,12,-3*00", "GGA", "$GP°*"].map(parseFix));

/** @native */
function parseDecimal(text: string): number | undefined {
  let value = 0;
  let i = text[0] === "-" ? 1 : 0;
  if (i === text.length) return undefined;
  for (; i < text.length; i++) {
    const c = text[i];
    if (c < "0" || c > "9") return undefined;
    value = value * 10 + (c.charCodeAt(0) - 48);
  }
  return text[0] === "-" ? -value : value;
}
show("decimal", () => ["42", "-7", "", "4x", "-0", "98765432101"].map(parseDecimal));

/** @native */
function commandCode(line: string): number {
  switch (line.trim()) {
    case "on":
      return 1;
    case "off":
      return 0;
    default:
      return line.endsWith("?") || line.includes("é") ? 2 : -1;
  }
}
show("command", () => [" on\r\n", "off", "what?", "café", "of"].map(commandCode));

/** @native */
function djb2(text: string): number {
  let hash = 5381;
  for (let i = 0; i < text.length; i++) hash = (hash * 33 + text.charCodeAt(i)) >>> 0;
  return hash;
}
show("djb2", () => ["", "a longer line of text", "né🔥\0"].map(djb2));

/** @native */
function decodeReading(packet: Uint8Array) {
  const view = new DataView(packet.buffer, packet.byteOffset, packet.byteLength);
  if (view.byteLength < 11) throw new Error("short packet");
  const [kind] = packet;
  return {
    kind,
    celsius: view.getInt16(1) / 100,
    time: view.getUint32(3, true),
    volts: view.getFloat32(7),
  };
}

/** @native */
function encodeReading(celsius: number, time: number, volts: number): Uint8Array {
  const packet = new Uint8Array(11);
  const view = new DataView(packet.buffer);
  view.setUint8(0, 2);
  view.setInt16(1, Math.round(celsius * 100));
  view.setUint32(3, time, true);
  view.setFloat32(7, volts);
  return packet;
}
show(
  "packet",
  () => encodeReading(-12.34, 4e9, 3.3),
  () => decodeReading(encodeReading(-12.34, 4e9, 3.3)),
  () => decodeReading(new Uint8Array(20).subarray(15)),
);

/** @native */
function cobsEncode(data: Uint8Array): Uint8Array {
  const out = new Uint8Array(data.length + Math.ceil(data.length / 254) + 2);
  let codeAt = 0,
    size = 1;
  for (const byte of data) {
    if (byte !== 0) out[size++] = byte;
    if (byte === 0 || size - codeAt === 255) {
      out[codeAt] = size - codeAt;
      codeAt = size++;
    }
  }
  out[codeAt] = size - codeAt;
  return out.subarray(0, size);
}
show("cobs", () => [cobsEncode(Uint8Array.of(1, 0, 2, 3)), cobsEncode(new Uint8Array(0))]);

const CURVE = [
  { volts: 3.0, percent: 0 },
  { volts: 3.7, percent: 50 },
  { volts: 4.2, percent: 100 },
];

/** @native */
function batteryPercent(volts: number): number {
  const index = CURVE.findIndex((point) => point.volts >= volts);
  if (index <= 0) return index === 0 ? 0 : 100;
  const low = CURVE[index - 1],
    high = CURVE[index];
  return (
    low.percent + ((volts - low.volts) / (high.volts - low.volts)) * (high.percent - low.percent)
  );
}
show("battery", () => [2, 3.5, 4, 5].map(batteryPercent));

/** @native */
function dayOfYear({ year, month, day }: { year: number; month: number; day: number }): number {
  const lengths = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
  const isLeap = (year % 4 === 0 && year % 100 !== 0) || year % 400 === 0;
  let total = day;
  for (let i = 0; i < month - 1; i++) total += lengths[i];
  return isLeap && month > 2 ? total + 1 : total;
}
show("day", () => [2023, 2024].map((year) => dayOfYear({ year, month: 12, day: 31 })));

/** @native */
function neighbours(grid: Uint8Array[], x: number, y: number): number {
  let count = 0;
  for (const [dx, dy] of [
    [0, 1],
    [1, 0],
    [0, -1],
    [-1, 0],
  ])
    count += grid[y + dy]?.[x + dx] ?? 0;
  return count;
}
const grid = [Uint8Array.of(1, 1), Uint8Array.of(0, 1)];
show("neighbours", () => [neighbours(grid, 0, 0), neighbours(grid, 1, 0), neighbours(grid, 0, 1)]);

/** @native */
function bubbleSort(values: number[]): number[] {
  for (let end = values.length - 1; end > 0; end--) {
    for (let i = 0; i < end; i++) {
      if (values[i] > values[i + 1]) [values[i], values[i + 1]] = [values[i + 1], values[i]];
    }
  }
  return values;
}
show("sort", () => bubbleSort([3, -1.5, 2, 0]));

/** @native */
function multiply(a: number[][], v: readonly number[], out: Float64Array): void {
  for (const [row, items] of a.entries()) {
    out[row] = items.reduce((sum, item, column) => sum + item * v[column], 0);
  }
}
const product = new Float64Array(2);
show(
  "matrix",
  () => (
    multiply(
      [
        [1, 0.5],
        [-2, 3],
      ],
      [4, 0.1],
      product,
    ),
    product
  ),
);

interface Ball {
  x: number;
  speed: number;
  bounced?: boolean;
}

/** @native */
function move(balls: Ball[], dt: number): number {
  let bounces = 0;
  for (const ball of balls) {
    ball.x += ball.speed * dt;
    if (ball.x < 0 || ball.x > 127) {
      ball.speed = -ball.speed;
      bounces++;
    }
  }
  return bounces;
}
const balls = [
  { x: 1, speed: -30 },
  { x: 60, speed: 7 },
];
show("balls", () => [move(balls, 0.1), move(balls, 1), balls]);

/** @native */
function bounds(xs: Int16Array) {
  const box = { left: Infinity, right: -Infinity };
  for (const x of xs) {
    if (x < box.left) box.left = x;
    if (x > box.right) box.right = x;
  }
  return box;
}
show("bounds", () => [bounds(Int16Array.of(4, -2, 9)), bounds(new Int16Array(0))]);

/** @native */
function fft(re: Float32Array, im: Float32Array): void {
  const n = re.length;
  for (let i = 1, j = 0; i < n; i++) {
    let bit = n >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i < j) [re[i], re[j], im[i], im[j]] = [re[j], re[i], im[j], im[i]];
  }
  for (let size = 2; size <= n; size *= 2) {
    const half = size / 2;
    for (let start = 0; start < n; start += size) {
      for (let k = 0; k < half; k++) {
        const angle = (-2 * Math.PI * k) / size;
        const a = start + k,
          b = a + half;
        const tr = re[b] * Math.cos(angle) - im[b] * Math.sin(angle);
        const ti = re[b] * Math.sin(angle) + im[b] * Math.cos(angle);
        re[b] = re[a] - tr;
        im[b] = im[a] - ti;
        re[a] += tr;
        im[a] += ti;
      }
    }
  }
}
const [re, im] = [Float32Array.of(1, 2, 0.5, -3, 0, 0, 7, 1), new Float32Array(8)];
show("fft", () => (fft(re, im), [re, im]));

/** @native */
function brighten(pixels: Uint8ClampedArray, gamma: number): boolean {
  for (let i = 0; i < pixels.length; i++) pixels[i] = Math.pow(pixels[i] / 255, gamma) * 300;
  return pixels.every((pixel) => pixel > 0);
}
const pixels = Uint8ClampedArray.of(0, 10, 128, 250);
show("gamma", () => [brighten(pixels, 2.2), pixels]);

/** @native */
class Kalman {
  private estimate: number | undefined;
  private error = 1;

  constructor(private readonly options: { noise: number; drift?: number }) {}

  update(measured: number): number {
    this.estimate ??= measured;
    this.error += this.options.drift ?? 0.01;
    const gain = this.error / (this.error + this.options.noise);
    this.estimate += gain * (measured - this.estimate);
    this.error *= 1 - gain;
    return this.estimate;
  }
}
const tuning = { noise: 4 };
const kalman = new Kalman(tuning);
show("kalman", () => [
  kalman.update(20),
  kalman.update(25),
  (tuning.noise = 0.5),
  kalman.update(21.5),
]);

class MovingAverage {
  private readonly window: number[];
  private next = 0;
  private sum = 0;

  constructor(size: number) {
    this.window = new Array<number>(size).fill(0);
  }

  /** @native */
  add(value: number): number {
    this.sum += value - this.window[this.next];
    this.window[this.next] = value;
    this.next = (this.next + 1) % this.window.length;
    return this.sum / this.window.length;
  }
}
const average = new MovingAverage(3);
show("average", () => [1, 2.5, 3, 10].map((value) => average.add(value)));

enum Light {
  Red = "red",
  Green = "green",
}

class Crossing {
  light = Light.Red;
  private since = 0;
  private static readonly DURATIONS = { red: 30, green: 20 };

  /** @native */
  tick(now: number): Light {
    if (now - this.since >= Crossing.DURATIONS[this.light]) {
      this.light = this.light === Light.Red ? Light.Green : Light.Red;
      this.since = now;
    }
    return this.light;
  }
}
const crossing = new Crossing();
show("crossing", () => [10, 30, 45, 50.5].map((now) => crossing.tick(now)));

class Screen {
  readonly pixels: Uint8Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.pixels = new Uint8Array((width * height) / 8);
  }

  private plot(x: number, y: number): void {
    if (x < 0 || y < 0 || x >= this.width || y >= this.height) return;
    this.pixels[x + Math.floor(y / 8) * this.width] |= 1 << (y % 8);
  }

  /** @native */
  needle(degrees: number, length = this.height / 2): void {
    const angle = (degrees * Math.PI) / 180;
    for (let r = 0; r <= length; r += 0.5) {
      this.plot(
        Math.round(this.width / 2 + r * Math.cos(angle)),
        Math.round(this.height / 2 - r * Math.sin(angle)),
      );
    }
  }
}
const screen = new Screen(12, 16);
show("needle", () => (screen.needle(37), screen.needle(200.5, 30), screen.pixels));

/** @native */
function ease(t: number, kind: "in" | "out" | "both" = "both"): number {
  if (Number.isNaN(t) || !Number.isFinite(t)) return 0;
  if (kind === "in") return t * t;
  return kind === "out" ? 1 - (1 - t) ** 2 : t < 0.5 ? 2 * t * t : 1 - Math.pow(-2 * t + 2, 2) / 2;
}
show("ease", () => [ease(0.3), ease(0.8, "in"), ease(1, "out"), ease(0.75), ease(NaN)]);

/** @native */
function splitTime(milliseconds: number) {
  const seconds = Math.trunc(milliseconds / 1000);
  return {
    hours: Math.floor(seconds / 3600),
    minutes: Math.floor(seconds / 60) % 60,
    seconds: seconds % 60,
  };
}
show("time", () => [splitTime(3_725_999), splitTime(1.7e12), splitTime(-1500.5)]);

class Spread {
  private count = 0;
  private sum = 0;
  private squares = 0;

  /** @native */
  add(sample: number): number {
    this.count++;
    this.sum += sample;
    this.squares += sample * sample;
    return this.squares / this.count - (this.sum / this.count) ** 2;
  }
}
const spread = new Spread();
show("spread", () => [60_000, 61_000, 65_535].map((sample) => spread.add(sample)));
