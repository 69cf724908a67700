// Runs the case that the first byte on the console names.

import { board } from "purslane/board";
import { log } from "purslane/log";
import { read32 } from "purslane/mmio";
import { ByteRing, Signal } from "purslane/native";
import { collectGarbage, memoryInUse, resetChip } from "purslane/system";
import { sleep, uptimeUs } from "purslane/time";

class Summer {
  constructor(readonly values: Int32Array) {}

  /** @native */
  sum(): number {
    let sum = 0;
    for (const value of this.values) sum += value;
    return sum;
  }
}

let area = 0;

/** @native */
function square(value: number): number {
  area = value * value;
  return area;
}

/** @native */
function descend(depth: number): number {
  return depth < 0 ? 0 : descend(depth + 1) ^ descend(depth + 2);
}

/**
 * Each log calls back into the engine, while this holds a pointer into its heap.
 * @native
 */
function logEach(bytes: Uint8Array, label: string): void {
  for (const byte of bytes) log.info("%s %u", label, byte);
}

function litter(): void {
  for (let i = 0; i < 50; i++) new Uint8Array(500).fill(0xee);
}

function pinning(): void {
  litter();
  const values = Int32Array.of(1, 2, 3, 4);
  const whole = new Summer(values);
  const tail = new Summer(values.subarray(2));
  collectGarbage();
  litter();
  values[3] = 40;
  const before = memoryInUse();
  for (let i = 0; i < 2000; i++) new ByteRing(1024).push(1);
  collectGarbage();
  log.info(`sums ${whole.sum()} and ${tail.sum()}, grew ${memoryInUse() > before}`);
}

/** A collection in the call-back would slide `later` over the place where the arguments were. */
function flood(): number {
  const globals = globalThis as unknown as { $transmit(): void };
  const transmit = globals.$transmit;
  collectGarbage();
  let earlier: Uint8Array | undefined = new Uint8Array(600);
  const bytes = Uint8Array.from({ length: 250 }, (_, i) => i);
  const label = ["a label", "that lives in the heap"].join(" ");
  const later = new Uint8Array(2000).fill(0x21);
  globals.$transmit = () => {
    if (earlier) {
      earlier = undefined;
      collectGarbage();
    }
    transmit();
  };
  logEach(bytes, label);
  return later.length;
}

async function events(): Promise<void> {
  const order: string[] = [];
  const signal = new Signal();
  signal.listen(() => order.push("signal"));
  signal.raise();
  order.push("raised");
  clearTimeout(setTimeout(() => order.push("cleared"), 1));
  const startUs = uptimeUs();
  await new Promise<void>((done) => {
    const id = setInterval(
      (word) => {
        if (order.push(word) < 4) return;
        clearInterval(id);
        done();
      },
      10,
      "tick",
    );
  });
  await sleep(30);
  log.info(`order ${order.join()}, waited ${uptimeUs() - startUs >= 45_000}`);
}

function messageOf(action: () => unknown): string {
  try {
    return String(action());
  } catch (error) {
    return String(error);
  }
}

function explode(): never {
  throw new TypeError("boom");
}

const CASES: Record<string, () => unknown> = {
  p: pinning,
  f: flood,
  e: events,
  v: () => {
    const high = String.fromCharCode(0xd83d);
    log.info("text %s", `é\0😀${high + String.fromCharCode(0xde00)}${high}!`);
    log.info("numbers %d %u %lld %.2f", Number("-1.5"), Number("4294967299"), -(2n ** 40n), 0.25);
    log.info(
      "deep %s",
      messageOf(() => descend(0)),
    );
    log.info(
      "register %s",
      messageOf(() => read32(0x40000000)),
    );
  },
  t: () => setTimeout(explode, 1),
  a: explode,
  n: () => setTimeout(() => square(1 << 20), 1),
  r: () => void Promise.reject(new Error("unheard")),
  x: resetChip,
};

const command = new Uint8Array(1);
void (await board.uart.readExactly(command));
await CASES[String.fromCharCode(command[0])]();
log.info("done");
