/** What every generated function may use. Each array is eight long. */
export const SHARED = `
const TABLE = comptime(() => Int32Array.of(5, -7, 0, 2147483647, -2147483648, 1, 64, -1));
const STEPS = { up: 1, down: -1, hold: 0 } as const;
const shorts = new Int16Array(8);
const words = new Uint32Array(8);
const bytes = new Uint8Array(8);
const clamped = new Uint8ClampedArray(8);
const singles = new Float32Array(8);
const doubles = new Float64Array(8);
const view = new DataView(words.buffer, 4, 16);
const list: number[] = [];
const point: { x: number; y: number; z?: number } = { x: 0, y: 0 };
let total = 0;
let flags: Uint32 = 0;
let maybe: number | undefined;
let mode: "up" | "down" | "hold" = "up";
let label = "";
interface Part {
  readonly weight: number;
  bump(step: number): number;
}
class Box implements Part {
  static made = 0;
  count: number = 0;
  isOn: boolean = false;
  readonly items: Int8Array = new Int8Array(8);
  get weight(): number { return this.count & 15; }
  set level(value: number) { this.isOn = value > 2; }
  /** @native */
  bump(step: number): number {
    this.isOn = !this.isOn;
    this.items[step & 7] = ++this.count;
    return this.count;
  }
  static mix(a: number, b = 3): number { return a ^ b; }
}
class Spring implements Part {
  weight = 4;
  next: Spring | null = null;
  bump(step: number): number { return (this.weight = (this.weight + step) & 255); }
}
class StiffSpring extends Spring {
  override bump(step: number): number { return -super.bump(step >> 1); }
}
const box = new Box();
const soft: Spring = new Spring();
const stiff: Spring = new StiffSpring();
const parts: Part[] = [box, soft, stiff];
/** @native */
function touch(value: number): number {
  total = (total + 1) & 1023;
  bytes[value & 7]++;
  return value;
}
function blend(a: number, b: number = a, c?: number): number { return a * 3 - b + (c ?? 1); }
function ordered(a: number, b: number): [number, number] { return a < b ? [a, b] : [b, a]; }
function checked(n: number): { ok: boolean; value?: number } { return n > 0 ? { ok: true, value: n } : { ok: false }; }
function distance({ x, y }: { x: number; y: number }): number { return Math.abs(x) + Math.abs(y); }
function twice(f: (n: number) => number, n: number): number { return f(f(n)); }
function sumOf(values: ArrayLike<number>): number { let sum = 0; for (let i = 0; i < values.length; i++) sum += values[i]; return sum; }

const integers = [shorts, words, bytes, clamped, box.items];
function reset(): void {
  total = flags = box.count = Box.made = 0;
  box.isOn = false;
  maybe = undefined;
  mode = "up";
  label = box.count ? "" : "a1,é 42";
  point.x = 3;
  point.y = -4;
  soft.weight = stiff.weight = 4;
  soft.next = null;
  for (let i = 0; i < 8; i++) {
    list[i] = shorts[i] = words[i] = bytes[i] = clamped[i] = box.items[i] = (i * 77 - 200) * (i % 3) + 1;
    singles[i] = doubles[i] = (i - 3) / 7;
  }
}
function show(value: unknown): string {
  if (typeof value === "string") return escape(value).slice(-60);
  if (typeof value !== "object" || !value) return Object.is(value, -0) ? "-0" : String(value);
  return Object.keys(value).map((key) => key + ":" + show(value[key])).join();
}
const bits = new DataView(new ArrayBuffer(8));
function state(): string {
  let hash = 0;
  for (let i = 0; i < 8; i++) {
    for (const array of integers) hash = (Math.imul(hash, 31) + array[i]) | 0;
    for (const array of [singles, doubles, list]) {
      // The bits of a NaN are not defined.
      bits.setFloat64(0, array[i] === array[i] ? array[i] : 12345);
      hash = Math.imul(hash, 31) ^ bits.getInt32(0) ^ Math.imul(bits.getInt32(4), 7);
    }
  }
  const linked = soft.next === stiff ? 2 : soft.next ? 1 : 0;
  const all = [total, flags, maybe, mode, point.x, point.y, box.count, box.isOn, Box.made, soft.weight, stiff.weight, linked, hash];
  return all.map(show).join();
}
`;
