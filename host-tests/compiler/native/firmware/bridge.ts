// Runs in Node and on the emulated Pico; bridge.test.ts compares what the two log.

import { comptime } from "purslane/comptime";
import { crc32, FrameDecoder, uiFrame } from "purslane/hdlc";
import { log } from "purslane/log";
import { ByteRing, criticalSection, type Float, type Int64, type Uint32 } from "purslane/native";
import { Status, statusName } from "purslane/status";
import { collectGarbage } from "purslane/system";
import { tokenize, tokenizeToBuffer } from "purslane/tokenizer";
import twice, * as counter from "./counter.ts";
import { count, increment } from "./counter.ts";
import "./idioms.ts";
import "./calls.ts";
import "./collecting.ts";
import "./engine-calls.ts";
import "./keeping.ts";
import "./making.ts";
import "./natural.ts";
import "./state.ts";

enum Mode {
  Off,
  Slow = 5,
  Fast,
}

const GAINS = comptime(() => ({
  steps: Int16Array.from([1, -2, 3], (n) => n * Mode.Slow),
  name: "g",
}));
const PINS = [4, 5, 0xd0000000] as const;

class Window {
  #next = 0;
  total = 0;
  mode: Mode = Mode.Off;
  label = "window";

  constructor(
    public samples: Int16Array,
    readonly history: ByteRing,
  ) {}

  /** @native */
  add(sample: number): boolean {
    this.total += sample - this.samples[this.#next];
    this.samples[this.#next] = sample;
    this.#advance();
    return this.history.push(sample);
  }

  /** @native */
  #advance(): void {
    this.#next = (this.#next + 1) % this.samples.length;
  }

  describe(): string {
    return `${this.label} ${this.#next} ${this.total}`;
  }
}

class ScaledWindow extends Window {
  gain = 3;

  /** @native */
  addScaled(sample: number): boolean {
    this.mode = sample > 100 ? Mode.Fast : Mode.Slow;
    return super.add(sample * this.gain + GAINS.steps[1]);
  }
}

/** @native */
const product = (a: number, b: number): number => a * b;

/** @native */
function fibonacci(n: number): number {
  return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
}

/** @native */
function mix(signed: number, unsigned: Uint32, pickSigned: boolean): number {
  return criticalSection(() => {
    if (pickSigned) return signed;
    return unsigned + (PINS[signed & 1] & 1);
  });
}

/** @native */
function report(text: string, ratio: Float, big: Int64, n: number, status: Status): void {
  log.info("%s %.2f %lld %x %s", text, ratio, big, n, statusName(status));
  log.info(`${n} ${n >>> 0} ${n > 0} ${text} ${n > 0 ? "up" : "down"}`);
}

/** @native */
function pack(out: Uint8Array, n: number): number {
  return tokenizeToBuffer(out, "packed %d %s", n, "xy");
}

/** @native */
function xorshift(x: number): number {
  x ^= x << 13;
  x = x ^ (x >>> 17);
  return (x ^ (x <<= 5) ^ x) >>> 0;
}

/** @native */
const halveIfLarge = (n: number): number => (n > 100 ? n >>> 1 : n);

function churn(): void {
  for (let i = 0; i < 20; i++) new Uint8Array(100 + i).fill(i);
  collectGarbage();
}

log.info(`hoisted ${fibonacci(15)} ${twice(4)} ${[1, 2].map(twice)}`);
increment(2);
counter.increment(3);
log.info(`shared ${count} ${counter.count} ${{ count }.count}`);

churn();
const windows = [
  new ScaledWindow(new Int16Array(3), new ByteRing(4)),
  new ScaledWindow(new Int16Array(8).subarray(2, 4), new ByteRing(2)),
];
for (const sample of [10, 200, -30, 40]) {
  churn();
  for (const window of windows)
    log.info(`${window.addScaled(sample)} ${window.describe()} ${window.mode}`);
}
windows[0].samples = Int16Array.of(7, 8);
windows[0].gain = -1;
log.info("%s", JSON.stringify({ ...windows[0], history: 0 }, ["total", "mode", "label", "gain"]));
log.info(`${Object.keys(windows[0]).sort()}`);
churn();
windows[0].addScaled(1);
log.info(
  `${windows[0].samples} ${windows[1].history.shift()} ${windows[0].samples.buffer.byteLength}`,
);

log.info(
  `${1 / product(0, -3)} ${1 / product(0, 3)} ${mix(-1, 0, true)} ${mix(0, 0xfffffff0, false)}`,
);
log.info(
  `${GAINS.steps} ${GAINS.steps.subarray(1)} ${GAINS.steps.slice().reverse()} ${GAINS.name}`,
);
log.info(`${xorshift(xorshift(0xdeadbeef))} ${halveIfLarge(0xfffffffe)} ${halveIfLarge(-5)}`);
report("né🔥", 1.005, -(2n ** 63n), -2, Status.DataLoss);
report("", -3, 2 ** 53, 7, Status.Ok);

const buffer = new Uint8Array(12);
log.info(
  `${pack(buffer, 300)} ${buffer} ${tokenizeToBuffer(buffer, "%f %lld", 0.5, -1n)} ${buffer}`,
);
log.info(`${tokenize("idle", { domain: "state", mask: 0xffff })} ${crc32(buffer)}`);

const decoder = new FrameDecoder(new Uint8Array(32));
const frame = uiFrame(2n ** 40n + 62n, Uint8Array.of(0x7e, 1, 0x7d));
log.info(
  `${frame} ${decoder.process(frame, 0, frame.length)} ${decoder.address()} ${decoder.payload()}`,
);

const values = [
  0.1 + 0.2,
  -0,
  1e21,
  2 ** 31,
  -(2 ** 31),
  NaN,
  null,
  undefined,
  true,
  12n,
  [1, [2]],
  {},
  "100%",
  "a\0b",
];
for (const value of values) log.info(`is ${value}.`);
log.info(`${count | 0} ${-count >>> 0} ${windows[0].mode} 5% ${statusName(count)}`);
log.info("%5d|%-4x|%08.3f|%c|%llu|%%|%u", -count, 255, Math.PI, 0x41, 2n ** 64n - 1n, -1);
log.info("finished");
