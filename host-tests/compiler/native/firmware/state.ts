// A class with native members is still a JavaScript class. Runs in Node and on the emulated Pico.

import { collectGarbage } from "purslane/system";
import { show } from "./show.ts";

class Overheated extends Error {
  degrees = 90;

  /** @native */
  excess(): number {
    return this.degrees - 85;
  }
}

class Tally extends Map<string, number> {
  hits = 0;

  /** @native */
  hit(): number {
    return ++this.hits;
  }
}

class Samples extends Array<number> {
  scale = 2;

  /** @native */
  scaled(value: number): number {
    return value * this.scale;
  }
}

const [error, tally, samples] = [new Overheated("hot"), new Tally([["a", 1]]), new Samples()];
samples.push(4);
collectGarbage();
show("built-ins", () => [
  error.excess(),
  error.message,
  tally.hit(),
  tally.get("a"),
  samples.scaled(samples[0]),
]);

class Counter {
  count = 1;
  #secret = 0;

  /** @native */
  next(): number {
    return ++this.count;
  }

  /** @native */
  peek(): number {
    return this.count + this.#secret++;
  }
}

class Fieldless {
  /** @native */
  twice(n: number): number {
    return 2 * n;
  }
}

const [counter, fieldless] = [new Counter(), new Fieldless()];
const weak = new WeakMap<object, number>([[fieldless, 1]]);
const seen = new WeakSet([counter, fieldless]);
show("weak", () => [
  fieldless.twice(2),
  counter.next(),
  weak.set(counter, 2).get(counter),
  counter.next(),
]);
collectGarbage();
show("weak", () => [weak.get(fieldless), weak.get(counter), seen.has(counter), fieldless.twice(3)]);

const frozen: Counter = Object.freeze(new Counter()) as Counter;
const sealed = Object.seal(new Counter());
show(
  "frozen",
  () => (frozen.count = 5),
  () => frozen.next(),
  () => [frozen.count, frozen.peek(), frozen.peek(), Object.isFrozen(frozen)],
  () => [(sealed.count = 5), sealed.next(), Object.freeze(new Fieldless()).twice(1)],
);

class Shape {
  readonly early: unknown;

  constructor() {
    this.early = this.describe();
  }

  describe(): unknown {
    return 0;
  }
}

class Square extends Shape {
  side = 3;
  filled = true;

  /** @native */
  override describe(): [number, boolean] {
    return [this.side ?? -1, this.filled === true];
  }
}

show("early", () => [new Square().early, new Square().describe()]);

/** @native */
function blend(a: number, b: number, weight = 0.5): number {
  return a + (b - a) * weight;
}

/** @native */
const invert = (bits: number): number => ~bits;

show("names", () => [
  blend.name,
  blend.length,
  invert.name,
  invert.length,
  blend.bind(null, 1).length,
]);
show("names", () => [
  Counter.prototype.next.name,
  Fieldless.prototype.twice.length,
  blend.call(null, 1, 2),
]);

function limited(method: (n: number) => number, _: ClassMethodDecoratorContext) {
  return function (this: unknown, n: number): number {
    return Math.min(10, method.call(this, n));
  };
}

class Heater {
  gain = 3;

  /** @native */
  @limited
  power(n: number): number {
    return n * this.gain;
  }
}

show("decorated", () => [new Heater().power(2), new Heater().power(50)]);
