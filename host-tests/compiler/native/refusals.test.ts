import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused, assertWarned, compileSource } from "../../support/compile.ts";

test("every refusal is reported, several in one function too, with what to write instead", () =>
  assertRefused(`
    import { board } from "purslane/board";
    function label(n: number) { try { return n; } catch { return 0; } } // error: interpreted caller.*.a. calls this
    /** @native */ export function a(n: number, list: number[], all: Iterable<number>) {
      for (const key in list) n += key.length; // error: Object.keys
      if ("x".replace(/x/, (x) => x)) { // error: write a loop
        const { length, ...others } = list; // error: declare each variable
        n += length + others[0];
      }
      for (const each of all) if (each) break; // error: \\[\\.\\.\\.items
      return label(n);
    }
    /** @native */ export function b() { return { get size() { return 1; } }; } // error: declare a class
    /** @native */ export function c(on: boolean) { let f = () => 1; if (on) f = () => 2; return f(); } // error: name it with .const.
    /** @native */ export function d() { setTimeout(() => {}, 1); } // error: from interpreted code
    /** @native */ export function e() { return board.watchdog.constructor.name; } // error: built-in`));

test("signatures, state and classes outside the subset", () =>
  assertRefused(`
    const wrap = <T>(method: T, _: ClassMethodDecoratorContext) => method;
    /** @native */ export async function c() {} // error: async
    /** @native */ export function e(this: Base) {} // error: make it a method
    export class Base {
      step() {}
      patched() {}
      @wrap wrapped() {}
      /** @native */ g() { this.step(); } // error: main.ts:\\d+ puts in the place of .step.
      /** @native */ h() { this.patched(); } // error: in the place of .patched.
      /** @native */ i() { this.wrapped(); } // error: decorator
    }
    new Base().patched = () => {};
    export const mixin = (Parent: new () => object) => class extends Parent { step() {} };
    mixin(Base);`));

test("a mark on a closure", () =>
  assertRefused(`
    export function counter(count = 0) {
      /** @native */ function next() { return count++; } // error: write a class
      return next;
    }`));

test("a module whose variable native code shares is not an object", () =>
  assertRefused(`
    import * as self from "./main.ts";
    export let level = 0;
    /** @native */ function raise() { level++; }
    raise();
    Object.values(self); // error: shares this module's .level.`));

test("an interrupt handler keeps out of the engine's heap", () =>
  assertRefused(`
    import { setInterruptHandler } from "purslane/native";
    const history = [1, 2];
    const fixed = { gain: Date.now() };
    const tuned = { offset: 1 };
    history.push(tuned.offset++);
    let total = 0;
    let onTick = () => {};
    let [front, back] = [new Uint8Array(1), new Uint8Array(1)];
    class Point { x = 0; }
    /** @native */ function tick() {
      onTick(); // error: raise a Signal
      front = back; // error: store a Uint8Array
      total += new Point().x + front[0]; // error: make an instance
      total += fixed.gain;
      total += history[0]; // error: handler cannot use a plain array
      total += tuned.offset; // error: since it is assigned
      total += new Uint8Array(total).length; // error: varying size
    }
    setInterruptHandler(3, tick);`));

test("what is sure to throw gets a warning", () =>
  assertWarned(`
    import type { Uint32 } from "purslane/native";
    const buffer = new Uint8Array(4);
    let mask: Uint32 = 0;
    /** @native */ export function f(bytes: Uint8Array, n: number) {
      buffer[4] = 1; // warning: out of range
      buffer[3] = bytes[-1]; // warning: out of range
      mask = -1; // warning: does not fit
      mask = 0.5; // warning: not an exact integer
      for (let i = 0; i <= bytes.length; i++) n += bytes[i]; // warning: one past the end
      for (let i = 0; i <= bytes.length; i++) n += i < bytes.length ? bytes[i] : 0;
      return n % 0 + mask; // warning: divides by zero
    }`));

test("integer code has no floating point but in its spare version", async () => {
  const { nativeC } = await compileSource(`
    import { log } from "purslane/log";
    class Meter {
      private total = 0;
      constructor(private readonly step: number) {}
      /** @native */ add(samples: Int16Array) {
        for (let i = 0; i < samples.length / 2; i++) this.total += Math.floor(samples[i] / this.step);
        return this.total;
      }
    }
    log.info("%f", new Meter(Math.round(Math.random() * 9)).add(new Int16Array(4)) / 3);`);
  const code = /^static inline \w+ Meter__add\(.*\{\n[^]*?\n\}/m.exec(nativeC)![0];
  assert.not.match(code, /double|float/);
});

test("a marked function, what it calls and its tables go to RAM, as does a handler", async () => {
  const { nativeC } = await compileSource(`
    import { setInterruptHandler } from "purslane/native";
    const STEPS = [1, 2] as const;
    function helper(i: number) { return STEPS[i & 1]; }
    /** @native @ram */ function quick(i: number) { return helper(i); }
    /** @native */ function slow(i: number) { return i & 1; }
    /** @native */ function tick() {}
    setInterruptHandler(quick(1) + [1].map(slow)[0], tick);`);
  const inRam = [...nativeC.matchAll(/^PL_RAM.* (?:main__|table__(?=STEPS))(\w+)/gm)].map(
    ([, name]) => name,
  );
  assert.equal(inRam.sort(), ["STEPS", "helper", "quick", "tick"]);
});

test.run();
