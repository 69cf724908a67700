import { test } from "uvu";
import { tokenHash } from "../../src/core/token-hash.ts";
import { assertRefused } from "../support/compile.ts";

test("type errors, unused variables and fall-through", () =>
  assertRefused(`
    import { read32, write32 } from "purslane/mmio";
    import { Status } from "purslane/status";
    function spare(parameter: number) { for (const item of [1]) {} } // error: 'item'
    function alsoSpare() {}
    const unused = 1; // error: never read
    export const wrong: string = 1; // error: not assignable
    [1].findLast(Boolean); // error: Firmware has ES2022
    process.exit(); // error: nothing else of Node
    export function pick(n: number) {
      switch (n) {
        case 1: n++; // error: Fallthrough
        case 2: return n;
      }
      return 0;
    }`));

test("nesting that would overflow the build's stack", () =>
  assertRefused(
    `import { log } from "purslane/log"; export const f = (n: number) => n${" + n".repeat(3000)}; // error: over 1000 deep`,
  ));

test("a format that does not match its arguments", () =>
  assertRefused(`
    import { log } from "purslane/log";
    import * as logging from "purslane/log";
    import { Status } from "purslane/status";
    export function report(n: number, text: string, big: bigint, status: Status, list: number[]) {
      log.info("%d and %d", n); // error: %d has no argument
      log.info("%d", n, n); // error: no specifier
      log.info("%d", text); // error: %d needs a number, but this is of type string
      log.info("%s", n); // error: %s needs a string
      log.info("%s", status); // error: statusName
      log.info("%d", big); // error: %lld
      log.info("%f", true); // error: %f needs a number
      log.info("%d", 1.5); // error: needs an integer
      log.info("%u", 2 ** 32); // error: 32 bits
      log.info("%n", n); // error: not supported
      log.info(text); // error: known at build time
      log.info("a" + text); // error: known at build time
      log.info(\`\${n} %d\`, n); // error: known at build time
      log.info("%d", ...list); // error: spread
      log.info("${"%d".repeat(15)}", ${Array(15).fill("n")}); // error: 14 values at most
      const { log: again } = logging; again.info("lost"); // error: only be called directly
      [text].forEach(log.info as never); // error: only be called directly
      log.info("%*d%% %lld %.2f %c", n, n, big, n, n);
    }`));

test("a token collision names both places", () => {
  const seen = new Map<number, string>();
  const logged = (text: string) => tokenHash(`■msg♦${text}■level♦INFO■module♦main■file♦main.ts`);
  for (let i = 0; ; i++) {
    const text = (Math.imul(i, 0x9e3779b1) >>> 0).toString(36).padStart(7, "x");
    const other = seen.get(logged(text));
    seen.set(logged(text), text);
    if (!other) continue;
    return assertRefused(
      `import { log } from "purslane/log";
      { log.info("${other}");
        log.info("${text}"); } // error: token collision: .*main.ts:2`,
      { timestamps: false },
    );
  }
});

test("a dropped Status", () =>
  assertRefused(`
    import { board } from "purslane/board";
    import { Status } from "purslane/status";
    const later = async () => Status.Ok;
    board.led.enable(); // error: Status is dropped
    board.button.getState(); // error: Status is dropped
    await later(); // error: Status is dropped
    later(); // error: Status is dropped
    board.name === "pico" && board.led.enable(); // error: Status is dropped
    setTimeout(() => board.led.setStateActive(), 1); // error: Status is dropped
    void board.led.enable();
    void (await later());
    export const kept = [board.led].map((led) => led.enable());`));

test("build-time code that depends on the running program", () =>
  assertRefused(`
    import { comptime, staticAssert } from "purslane/comptime";
    import { read32 } from "purslane/mmio";
    let count = 0;
    const id = read32(0x40000000);
    const list = [1, 2];
    list.push(count++);
    const double = () => count * 2;
    const TABLE = comptime(() => new Uint8Array(4));
    class Tally { static total = 0; }
    comptime(() => Tally.total); // error: holds the variable \`total\`
    comptime(() => count); // error: \`count\` is a variable
    comptime(() => double()); // error: \`double\` is not known.*\`count\` is a variable
    comptime(() => id); // error: \`read32\` needs the hardware
    comptime(() => list.length); // error: may be changed by .list.push
    comptime(() => Math.random()); // error: Math.random
    comptime(() => Date.now()); // error: Date
    comptime(() => { throw new Error("oops"); }); // error: at build time: oops
    export const f = (n: number) => comptime(() => n); // error: is a parameter
    staticAssert(TABLE.length === 5, "needs five"); // error: static assertion failed: needs five
    staticAssert(count > 0, "counted"); // error: not known at build time
    TABLE[0] = 1; // error: build-time constant
    staticAssert(TABLE.length === 4, "four");`));

test("a build-time result that cannot be stored", () =>
  assertRefused(`
    import { comptime } from "purslane/comptime";
    [comptime(() => new Map())].pop(); // error: cannot hold a Map
    [comptime(() => () => 1)].pop(); // error: cannot hold a Function`));

test("@native where it cannot be, and handlers that are not native", () =>
  assertRefused(`
    import { setInterruptHandler } from "purslane/native";
    export function outer() {
      /** @native */ function inner() {} // error: top-level function
      inner();
    }
    export class Port {
      handleInterrupt() {}
    }
    /* @native */ export function plain() {} // error: doc comment
    export /** @native */ function late() {} // error: before the whole declaration
    /** @native */ /** Docs. */ export const early = () => {}; // error: last comment
    export const $state = 1; [$state].pop(); // error: choose another
    /** @native */ export const count = 1; // error: top-level function
    setInterruptHandler(3, outer); // error: marked @native
    setInterruptHandler(3, () => {}); // error: marked @native
    setInterruptHandler(3, new Port()); // error: marked @native`));

test.run();
