import { Violation } from "../machine.ts";
import { NS_PER_US, type Scheduler } from "../scheduler.ts";
import type { Net } from "../wires/net.ts";

type Limits = readonly [leastNs: number, mostNs: number];

/** The WS2812B's datasheet, for a 0 and for a 1: each time may be 150 ns either way. */
const HIGH: readonly Limits[] = [
  [250, 550],
  [650, 950],
];
const LOW: readonly Limits[] = [
  [700, 1000],
  [300, 600],
];
/** A low this long ends a frame, and the LEDs show it. */
const RESET_NS = 50 * NS_PER_US;
const BITS_PER_LED = 24;

const isWithin = (ns: number, [least, most]: Limits): boolean =>
  Math.round(ns) >= least && Math.round(ns) <= most;
const describe = ([least, most]: Limits): string => `${least} to ${most} ns`;

/** A strip of WS2812 LEDs. It times every pulse on its wire, and a wrong one is a violation. */
export class Ws2812Part {
  /** What each LED shows, as 0xRRGGBB. The first is nearest to the pin. */
  readonly colors: number[];
  /** How many frames it has shown. */
  frames = 0;

  constructor(readonly count: number) {
    if (!Number.isInteger(count) || count < 1) {
      throw new RangeError(`A strip has a whole number of LEDs, not ${count}`);
    }
    this.colors = new Array<number>(count).fill(0);
  }

  /** @internal Returns the way to unplug it. */
  connect(scheduler: Scheduler, net: Net): () => void {
    let bits: number[] = [];
    let changedNs: number | undefined;
    const latch = scheduler.alarm(() => {
      this.show(bits);
      bits = [];
    });
    const unsubscribe = net.onChange((isHigh) => {
      const lengthNs = scheduler.nowNs - (changedNs ?? NaN);
      const isFirstFall = changedNs === undefined && !isHigh;
      changedNs = scheduler.nowNs;
      if (isFirstFall) return;
      latch.after(isHigh ? Infinity : RESET_NS);
      if (!isHigh) bits.push(bitOf(lengthNs));
      else if (bits.length > 0) checkLow(lengthNs, bits[bits.length - 1]);
    });
    return () => {
      unsubscribe();
      latch.cancel();
    };
  }

  /** Each LED takes green, red and blue, and passes the rest on. */
  private show(bits: readonly number[]): void {
    const whole = Math.min(this.count, Math.floor(bits.length / BITS_PER_LED));
    for (let led = 0; led < whole; led++) {
      const own = bits.slice(led * BITS_PER_LED, (led + 1) * BITS_PER_LED);
      const word = own.reduce((value, bit) => (value << 1) | bit, 0);
      this.colors[led] = ((word & 0xff00) << 8) | ((word >> 8) & 0xff00) | (word & 0xff);
    }
    this.frames++;
  }
}

function bitOf(highNs: number): number {
  const bit = HIGH.findIndex((limits) => isWithin(highNs, limits));
  if (bit >= 0) return bit;
  throw new Violation(
    "bad-timing",
    `A WS2812 got a pulse of ${Math.round(highNs)} ns. A 0 takes ${describe(HIGH[0])}, and a 1 ` +
      describe(HIGH[1]),
  );
}

function checkLow(lowNs: number, bit: number): void {
  if (isWithin(lowNs, LOW[bit])) return;
  throw new Violation(
    "bad-timing",
    `A WS2812's wire was low for ${Math.round(lowNs)} ns after a ${bit}. That takes ` +
      `${describe(LOW[bit])}, or ${RESET_NS / NS_PER_US} µs to end the frame`,
  );
}
