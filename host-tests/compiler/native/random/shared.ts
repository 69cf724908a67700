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

class Pair {
  sum: number;
  constructor(public left: number, readonly right = 2) { this.sum = left + right; }
  swapped(): Pair { return new Pair(this.right, this.left); }
}
class NamedPair extends Pair {
  name = "n";
  constructor(left: number) { super(left & 255, 1); this.name += this.sum; }
}
class Fault extends Error {}
class Latest<T> {
  item: T | undefined;
  swap(item: T): T | undefined { const before = this.item; this.item = item; return before; }
}
interface Scale { of(n: number): number; offset?(): number }
enum Gear { Low, High = 3 }
const scale: Scale = { of: (n) => n & 63 };
const { abs, max } = Math;
const ORIGIN = { x: 1, y: 2 } as const;
const latest = new Latest<number | string>();
const table = new Map<number, number>();
const seen = new Set<number>();
let queue: number[] = [];
let trail: { x: number; y: number }[] = [];
let counts: Record<string, number> = {};
let pair = new Pair(1);
let front = new Uint8Array(8);
let back = new Uint8Array(8);
let note = "";
let mixed: number | string | null = null;
let wide = 0n;
let hook = (n: number): number => touch(n & 15) + queue.push(total);
// Collects in mid-expression, and then reuses what that has freed.
let quiet = (n: number, text: string): number => {
  collectGarbage();
  for (let i = 0; i < 4; i++) [text + i, new Uint8Array(24).fill(255), { i }, new Pair(77)];
  return (n ^ text.length) & 1023;
};
function sumAll(first: number, ...rest: number[]): number { return first + rest.length + sumOf(rest); }
function nudge(target: { x: number; y: number }, by: number): number { return (target.x ^= by); }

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
  table.clear();
  seen.clear();
  table.set(1, 5).set(3, -2);
  seen.add(2);
  [queue, trail, counts, pair] = [[4, 1], [{ x: 5, y: 6 }], { up: 1 }, new Pair(1)];
  [front, back] = [Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8), new Uint8Array(8)];
  [note, mixed, wide, latest.item] = ["", null, 5n, undefined];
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
  const shared = [trail[0] === trail.at(-1), trail.includes(point), trail.includes(ORIGIN), front === back];
  const made = show([[...table], [...seen], queue, trail, counts, pair, front, back, note, mixed, wide, latest, shared]);
  for (let i = 0; i < made.length; i++) hash = (Math.imul(hash, 31) + made.charCodeAt(i)) | 0;
  const linked = soft.next === stiff ? "stiff" : soft.next?.weight;
  const all = [total, flags, maybe, mode, point.x, point.y, box.count, box.isOn, Box.made, soft.weight, stiff.weight, linked, hash];
  return all.map(show).join();
}
`;
