// What embedded code commonly does. Part of bridge.ts.

import { comptime } from "purslane/comptime";
import { log } from "purslane/log";
import { register } from "purslane/mmio";
import type { Int53, Uint32 } from "purslane/native";

enum State {
  Idle,
  Busy,
  Done,
}

const NEXT = [
  [State.Idle, State.Busy],
  [State.Done, State.Busy],
  [State.Idle, State.Done],
] as const;
const GLYPHS = comptime(() => [Uint8Array.of(1, 2, 3), Uint8Array.of(4, 5, 6)]);
const LIMITS = Object.freeze({ LOW: 2, HIGH: 9 });
const { ENABLE, offset: CONTROL } = register(0x24, { ENABLE: 3 });

/** @native */
function advance(state: State, events: Uint8Array): State {
  for (const event of events) state = NEXT[state][event];
  return state;
}

/** @native */
function weigh(glyph: number): number {
  const { LOW } = LIMITS;
  let sum = ENABLE + CONTROL + LOW + LIMITS.HIGH;
  for (const column of GLYPHS[glyph++]) sum += column * glyph;
  return sum;
}

log.info(
  `${[[1], [1, 0], [1, 0, 0]].map((events) => advance(State.Idle, Uint8Array.from(events)))}`,
);
log.info(`${weigh(0)} ${weigh(1)}`);

class Port {
  static readonly STRIDES = comptime(() => Uint8Array.of(4, 8));
  #level = 0;
  total = 0;
  readonly bytes = Uint8Array.of(1, 2, 3, 4, 5);
  private readonly base: number;

  constructor(options: { base: number }) {
    this.base = options.base;
  }

  static made(candidate: object): boolean {
    return #level in candidate;
  }

  /** @native */
  address(index: number): number {
    return this.base + Port.STRIDES[index];
  }

  /** @native */
  add(sample: number): void {
    this.total += sample;
    this.#level = sample + 1;
  }

  /** @native */
  reverse(): number {
    const { bytes, total: sum } = this;
    const { length } = bytes;
    for (let i = 0, j = length - 1; i < j; i++, j--) [bytes[i], bytes[j]] = [bytes[j], bytes[i]];
    return sum + this.#level;
  }
}

const port = new Port({ base: 0xd0000000 });
for (const sample of [Math.round(-0.2), 7]) port.add(sample);
log.info(`${port.address(1)} ${port.reverse()} ${port.bytes} ${Port.made(port)} ${Port.made({})}`);

let stamp = 0;
const lateInTheHour = (): Uint32 => 2 ** 32 - 5;

/** @native */
function isAfter(time: number): boolean {
  return time > stamp;
}

stamp = lateInTheHour();
log.info(`${isAfter(lateInTheHour() + 1)} ${isAfter(-1)}`);

/** @native */
function gcd(a: number, b: number): number {
  while (b !== 0) [a, b] = [b, a % b];
  return a + (([a, b] = [1, 2]), a * b);
}

/** @native */
function scale(value: number, divisor: number): number {
  log.info("%.3f %.1f", value / divisor / 10, value * 0);
  return Math.round(value / divisor) * 10 + Math.sign(value);
}

/** @native */
const amplify = (sample: number): number => sample * 3;

log.info(`${gcd(84, 36)} ${scale(7, 2)} ${scale(-7, 2)} ${scale(8, -3)} ${scale(0, 5)}`);
log.info(`${1 / amplify(Math.round(-0.2))} ${1 / amplify(Math.round(0.2))}`);

let seed = 12345;

/** @native */
function mulberry32(): number {
  let t = (seed += 0x6d2b79f5);
  t = Math.imul(t ^ (t >>> 15), t | 1);
  t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
  return (t ^ (t >>> 14)) >>> 0;
}

/** @native */
function djb2(bytes: Uint8Array): number {
  let hash = 5381;
  for (const byte of bytes) hash = (hash << 5) + hash + byte;
  return hash >>> 0;
}

/** @native */
function energy(samples: Int16Array, start: Int53): Int53 {
  let sum: Int53 = start;
  for (const sample of samples) sum += sample * sample;
  return sum;
}

log.info(`${mulberry32()} ${mulberry32()} ${seed} ${djb2(new Uint8Array(50).fill(200))}`);
log.info(`${energy(new Int16Array(64).fill(-20000), -(2 ** 50))}`);
