import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused, assertWarned, compileSource } from "../../support/compile.ts";

test("every refusal is reported, several in one function too, with what to write instead", () =>
  assertRefused(`
    import { board } from "purslane/board";
    let current = new Uint8Array(1);
    function label(n: number) { return n.toFixed(1).length; } // error: interpreted code.*.a. calls this
    /** @native */ export function a(n: number, list: number[]) {
      const seen = new Map<number, number>(); // error: allocate.*pass it in
      seen.set(n, label(n));
      for (const key in list) n += key.length; // error: count with an index
      if (/x/.test("x")) { // error: charCodeAt
        list.splice(n); // error: typed array and a count
      }
      try { n++; } catch { n--; } // error: interpreted caller
      var old = n; // error: use .let.
      return label(n) + old;
    }
    /** @native */ export function b(n: number) { return String(n).normalize(); } // error: indexOf
    /** @native */ export function i(out: number[]) { out.push(1); } // error: return a new one
    /** @native */ export function j(rows: number[][]) { rows[0] = rows[1].slice(); } // error: keep an array that it made
    /** @native */ export function c() { throw 1; } // error: new Error
    /** @native */ export function d(bytes: Uint8Array) { current = bytes as typeof current; } // error: copy the elements
    /** @native */ export function e(on: boolean) { let x: number | boolean = 1; if (on) x = on; return x; } // error: both a number and a boolean|a boolean as a number
    /** @native */ export function f() { return Date.now(); } // error: Date.now
    /** @native */ export function g() { return board.watchdog.constructor.name; } // error: built-in
    /** @native */ export function h(p: { x: number }) { const q = { x: 1 }; const r = q; r.x = p.x; return q; } // error: make a new one`));

test("signatures, state and classes outside the subset", () =>
  assertRefused(`
    const wrap = <T>(method: T, _: ClassMethodDecoratorContext) => method;
    /** @native */ export function a(map: Map<number, number>) { return map.size; } // error: type Map
    /** @native */ export function b(...all: number[]) { return all.length; } // error: pass an array
    /** @native */ export async function c() {} // error: async
    /** @native */ export function d(done: () => void) { done(); } // error: Signal
    /** @native */ export function e(this: Base) {} // error: make it a method
    /** @native */ export function f(bytes: Uint8Array) { return { bytes }; } // error: return it alone
    export class Base {
      point = { x: 0 };
      onDone = () => {};
      step() {}
      patched() {}
      @wrap wrapped() {}
      /** @native */ g() { this.step(); } // error: main.ts:\\d+ puts in the place of .step.
      /** @native */ h() { this.patched(); } // error: in the place of .patched.
      /** @native */ i() { this.wrapped(); } // error: decorator
      /** @native */ j() { this.onDone(); } // error: make .onDone. a method
      /** @native */ k() { this.point = { x: this.point.x }; } // error: assign each member
    }
    new Base().patched = () => {};
    export const mixin = (Parent: new () => object) => class extends Parent { step() {} };
    mixin(Base);`));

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
    /** @native */ function tick() {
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
