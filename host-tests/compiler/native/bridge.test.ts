import { fileURLToPath } from "node:url";
import { CapturedLogs, EmulatedBoard } from "purslane/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { buildFirmware } from "../../support/firmware.ts";

test("classes, state, tables and logs give on the Pico what they give in Node", async () => {
  const entry = new URL("firmware/bridge.ts", import.meta.url);
  const captured = new CapturedLogs();
  await import(entry.href);
  captured.restore();

  const settings = { whenLogQueueFull: "wait" } as const;
  const board = await EmulatedBoard.build(fileURLToPath(entry), { settings });
  await board.waitForLog("finished");
  await board.close();
  assert.ok(captured.messages().length > 30);
  assert.equal(
    board.logs.map(({ message }) => message),
    captured.messages(),
  );
});

test("what has no exact result throws, says where, and leaves the board working", async () => {
  const cases = {
    "add(2 ** 31 - 1, 1)": "RangeError: integer overflow at main.ts:6",
    "add(unseen(), 0)": "RangeError: not an exact integer at main.ts:6",
    "divide(7, 2)": "RangeError: not an exact integer at main.ts:7",
    "divide(7, 0)": "RangeError: division by zero at main.ts:7",
    "new Early()": "RangeError: value is undefined at main.ts:13",
    "sizeOf({ get size() { return 1; } })": "TypeError: value is of another type at main.ts:14",
    "sizeOf({} as never)": "RangeError: value is undefined at main.ts:14",
    "first(Object.assign([], { 1: 1 }))": "RangeError: value is undefined at main.ts:15",
    "first(Object.freeze([1]) as number[])": "TypeError: value is read-only at main.ts:15",
    "make(2 ** 24)": "RangeError: no memory left for native code",
    "again(function deeper(): void { again(deeper); })": "RangeError: recursion too deep",
    "whole(new Uint8Array(4).subarray(1))": "TypeError: bytes must be all of its buffer",
    'add("1" as never, 0)': "TypeError: a must be a number",
    "(add as Function)(1)": "TypeError: every argument must be given",
    "store(new Uint8Array(8).subarray(0, 2), 2)": "RangeError: index out of range at main.ts:8",
    "store(new Uint8Array(2), -1)": "RangeError: index out of range at main.ts:8",
    "store(new Int8Array(2) as never, 0)":
      "TypeError: out must be a typed array of the declared class",
    "row(2)": "RangeError: index out of range at main.ts:12",
    "descend(0)": "RangeError: recursion too deep at main.ts:9",
    "Cell.prototype.get.call({ value: 1 })": "TypeError: native code needs an instance of Cell",
    "new Cell().value = -1": "RangeError: value does not fit a Uint32",
    "unset()": "RangeError: value is undefined at main.ts:11",
  };
  const source = `
    // Each function has a line of its own.
    import { log } from "purslane/log";
    import { criticalSection, type Uint32 } from "purslane/native";
    let sum = 0;
    /** @native */ function add(a: number, b: number) { return (sum = a + b); }
    /** @native */ function divide(a: number, b: number) { sum = 0; const q: Uint32 = a / b; return q; }
    /** @native */ function store(out: Uint8Array, i: number) { criticalSection(() => { out[i] = 1; }); }
    /** @native */ function descend(n: number): number { return descend(n + 1) ^ descend(n); }
    class Cell { value: Uint32 = 0; /** @native */ get() { return this.value; } }
    /** @native */ function unset() { return late.value; }
    /** @native */ function row(i: number) { return ([[1], [2]] as const)[i][0]; }
    class Early { a = this.next(); b = 1; /** @native */ next(): number { return this.b + 1; } }
    /** @native */ function sizeOf(box: { size: number }) { return box.size; }
    /** @native */ function first(list: number[]) { return list[0]++; }
    /** @native */ function make(size: number) { return new Uint8Array(size).length; }
    /** @native */ function whole(bytes: Uint8Array) { return new DataView(bytes.buffer).getInt8(0); }
    /** @native */ function again(then: () => void) { then(); }
    ${Object.keys(cases)
      .map((code) => `try { ${code}; log.info("no error"); } catch (e) { log.info(\`\${e}\`); }`)
      .join("\n")}
    const late = new Cell();
    function unseen(): number { return ([sum].length + 1) ** -[sum].length; }
    setTimeout(() => log.info("interrupts are on"), 100);`;
  const board = await EmulatedBoard.boot(await buildFirmware(source));
  await board.waitForLog("interrupts are on");
  await board.close();
  assert.equal(
    board.logs.slice(0, -1).map(({ message }) => message),
    Object.values(cases),
  );
});

test.run();
