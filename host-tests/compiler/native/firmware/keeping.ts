// Objects that native code makes, shares and keeps.

import { collectGarbage } from "purslane/system";
import { show } from "./show.ts";

interface Point {
  x: number;
  y: number;
}

const ORIGIN = { x: 0, y: 0 } as const;

function shift(point: Point, by: number) {
  point.x += by;
}

/** @native */
function aliased(by: number) {
  const point = { x: 1, y: 2 };
  const path: Point[] = [point, point, { ...point, y: 5 }];
  shift(path[0], by);
  return { path, x: point.x, isSame: path[1] === point, isCopy: path[2] !== point };
}
show("aliased", () => [aliased(3), aliased(0.5)]);

/** @native */
const orOrigin = (x: number) => (x === 0 ? ORIGIN : { x, y: 1 });
show("constant", () => [orOrigin(0) === ORIGIN, orOrigin(2)]);

class Vector {
  static made = 0;
  readonly length: number;
  label = "v";

  constructor(
    readonly x: number,
    readonly y = 0,
  ) {
    this.length = Math.sqrt(x * x + y * y);
    Vector.made++;
  }

  /** @native */
  plus(other: Vector): Vector {
    return other.y < 0
      ? new Marked(this.x + other.x)
      : new Vector(this.x + other.x, this.y + other.y);
  }
}

class Marked extends Vector {
  #secret = 7;
  readonly bytes = new Uint8Array(2);

  constructor(x: number) {
    super(x);
    this.label += this.#secret;
    this.bytes[1] = x;
  }
}
show("instances", () => {
  const sums = [new Vector(3, 4), new Vector(1, -1)].map((each) => new Vector(0.5).plus(each));
  collectGarbage();
  return [sums, sums[1] instanceof Marked, Vector.made];
});

/** @native */
class Framer {
  line = "";
  frames: Uint8Array[] = [];
  recent: number[] = [];
  private front: Uint8Array;
  private back: Uint8Array = new Uint8Array(4);

  constructor(first: Uint8Array) {
    this.front = first;
  }

  feed(bytes: Uint8Array) {
    bytes.forEach((byte, i) => {
      this.line += String.fromCharCode(65 + (byte & 15));
      if (this.recent.push(byte) > 3) this.recent.shift();
      if (byte === 0) this.frames.push(bytes.slice(0, i));
    });
    if (this.line.length > 20) [this.line, this.frames.length] = [this.line.slice(-2), 1];
    [this.front, this.back] = [this.back, this.front];
    this.front[0]++;
    return { head: bytes.subarray(1, 3), front: this.front, tail: this.line.slice(-3) };
  }

  adopt(buffer: Uint8Array) {
    this.back = buffer;
    buffer[1] = 9;
  }
}
show("kept", () => {
  const framer = new Framer(new Uint8Array(4));
  const own = new Uint8Array(4);
  let last;
  // Far more garbage than there is memory, so collections come between the calls.
  for (let i = 0; i < 999; i++) last = framer.feed(Uint8Array.of(i, 7, i & 1, 3));
  framer.adopt(own);
  collectGarbage();
  return [last, framer.feed(own).front === own, own, framer.line, framer.frames, framer.recent];
});

/** @native */
function fillBackwards(out: number[], ...seeds: number[]) {
  const [first = 1, ...others] = seeds;
  const memo = new Array<number>(4);
  for (let i = 3; i > 0; i--) memo[i] = (memo[i + 1] ?? first) * 2;
  out[out.length] = memo[1];
  out.push(...others);
  return memo[0] === undefined;
}
show("holes", () => {
  const out = [5];
  return [fillBackwards(out), fillBackwards(out, 0.5, 6, 7), out];
});

/** @native */
function floatBits(value: number) {
  const singles = Float32Array.of(value);
  const words = new Uint32Array(singles.buffer);
  const buffer = new ArrayBuffer(4);
  new DataView(buffer).setUint32(0, words[0]++);
  return [singles[0], new Uint8Array(buffer)];
}
show("retyped", () => floatBits(1.5));

let energy = 0;

/** @native */
function meter(samples: Int32Array, into: { mean: number }) {
  let sum = 0;
  for (const sample of samples) sum += sample;
  into.mean = sum / samples.length;
  energy += samples[0];
}
show("past 32 bits", () => {
  const into = { mean: 0 };
  for (let i = 0; i < 3; i++) meter(new Int32Array(5).fill(2e9), into);
  return [into, energy];
});

/** @native */
function relay(bytes: Uint8Array, queue: Uint8Array[], framer: Framer, meanwhile: () => void) {
  bytes[0] = 1;
  meanwhile();
  bytes[2] = 2;
  framer.adopt(queue[0]);
  queue[0][3] = 3;
}
show("kept during a call", () => {
  const [first, second] = [0, 1].map(() => new Framer(new Uint8Array(4)));
  const [bytes, queued] = [new Uint8Array(4), new Uint8Array(4)];
  relay(bytes, [queued], second, () => first.adopt(bytes));
  collectGarbage();
  return [first, second].map((framer) => framer.feed(Uint8Array.of(1)).front).concat(bytes, queued);
});

/** @native */
function oddities(queue: number[], separator?: string) {
  const row = { level: queue.reduce((sum, item) => sum + item, queue.shift()!) };
  queue.forEach(() => queue.length > 3 && queue.pop());
  const ranked = [...Array(3)].map((_, i) => ({ i, rank: i >> 1 }));
  ranked.sort((a, b) => (a.rank < b.rank ? -1 : 1));
  const sums = Uint8Array.from(queue, (item, i) => (queue[i + 1] = item + 1));
  return {
    rows: [row, row],
    text: `${queue}|${queue.pop()}|${queue.join(separator)}`,
    ranked,
    sums,
  };
}
show("oddities", () => {
  const result = oddities([1, 2, 3, 4, 5, 6]);
  return [result, result.rows[0] === result.rows[1]];
});

interface Tree {
  depth: number;
  left?: Tree;
  right?: Tree;
}

/** @native */
function grow(depth: number): Tree {
  return depth > 0 ? { left: grow(depth - 1), right: grow(depth - 1), depth } : { depth };
}
show("tree", () => grow(2));

const gauge = { charge: 0, peak: 0 };

/** @native */
function charge(words: Uint32Array, volts: number, amps: number) {
  words[0] ^= 1;
  const power = volts * amps;
  gauge.charge += power;
  gauge.peak = gauge.charge / 2;
  return words.map((word, i) => word + words[i ^ 1]);
}
show("late overflows", () =>
  [0, 1].map(() => [charge(Uint32Array.of(4e9, 3e9), 70_000, 90_000), gauge]),
);

/** @native */
function leadingNumber(text: string) {
  let value = 0;
  for (let i = 0, digit; (digit = text.charCodeAt(i) - 48) >= 0 && digit <= 9; i++)
    value = value * 10 + digit;
  return value;
}
show("to the end", () => ["12;", "345", ""].map(leadingNumber));
