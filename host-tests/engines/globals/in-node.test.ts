// The globals' sources, run in Node against Node's own.
import { format as nodeFormat, inspect as nodeInspect } from "node:util";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import * as base64 from "../../../src/engines/globals/base64.ts";
import { format } from "../../../src/engines/globals/format.ts";
import { inspect } from "../../../src/engines/globals/inspect.ts";
import { structuredClone as clone } from "../../../src/engines/globals/structured-clone.ts";
import * as coding from "../../../src/engines/globals/text-coding.ts";

const holds = (arbitraries, check) =>
  fc.assert(fc.property(...arbitraries, check), { seed: 15, numRuns: 600 });
const outcome = (step) => {
  try {
    return step();
  } catch (error) {
    return error.name;
  }
};

const ascii = fc.string({ unit: "binary-ascii", maxLength: 100, size: "medium" });
const values = fc.anything({
  maxDepth: 4,
  maxKeys: 9,
  key: fc.oneof(fc.constantFrom("a", "long_name", "x1", "$", "7"), fc.string({ maxLength: 3 })),
  stringUnit: "binary-ascii",
  withBigInt: true,
  withBoxedValues: true,
  withDate: true,
  withMap: true,
  withSet: true,
  withTypedArray: true,
  withSparseArray: true,
  withNullPrototype: true,
});

test("values print as Node prints them", () => {
  const long = { maxLength: 130, size: "max" } as const;
  const lists = [fc.nat(300), fc.integer(), fc.float(), fc.string({ maxLength: 9 })].map((item) =>
    fc.array(item, long),
  );
  holds(
    [fc.oneof(values, values, fc.record({ text: ascii }), fc.uint8Array(long), ...lists)],
    (value) => {
      assert.is(inspect(value), nodeInspect(value));
    },
  );
});

test("formats are filled in as Node fills them", () => {
  const formats = fc.array(
    fc.constantFrom("%s", "%d", "%i", "%f", "%O", "%c", "%%", "%", "%z", "a "),
  );
  const simple = fc.oneof(
    fc.double(),
    fc.bigInt(),
    ascii,
    fc.constantFrom(null, undefined, "12.5px", [1, [2]], { a: {} }),
  );
  holds([formats, fc.array(simple, { maxLength: 4 })], (parts, args) => {
    assert.is(format(parts.join(""), ...args), nodeFormat(parts.join(""), ...args));
  });
});

const edgyBytes = fc
  .array(
    fc.constantFrom(
      0,
      0x41,
      0x80,
      0x8f,
      0x90,
      0x9f,
      0xa0,
      0xbb,
      0xbf,
      0xc0,
      0xc2,
      0xe0,
      0xed,
      0xef,
      0xf0,
      0xf4,
      0xf5,
    ),
  )
  .map((bytes) => Uint8Array.from(bytes));
const edgyText = fc
  .array(fc.constantFrom("a", "\0", "é", "€", "😀", "\ud83d", "\ude00", "\ufeff"))
  .map((parts) => parts.join(""));

test("text is encoded and decoded as in Node, whole or in chunks, valid or not", () => {
  holds([edgyText, fc.nat(12)], (text, room) => {
    const [ours, nodes] = [coding.TextEncoder, TextEncoder].map((Encoder) => {
      const into = new Uint8Array(room);
      return [new Encoder().encode(text), { ...new Encoder().encodeInto(text, into) }, into];
    });
    assert.equal(ours, nodes);
  });
  const bytes = fc.oneof(
    edgyBytes,
    edgyText.map((text) => new TextEncoder().encode(text)),
  );
  holds([bytes, fc.nat(8), fc.boolean(), fc.boolean()], (whole, cut, fatal, ignoreBOM) => {
    const expected = outcome(() => new TextDecoder("utf-8", { fatal, ignoreBOM }).decode(whole));
    const decoder = new coding.TextDecoder("utf-8", { fatal, ignoreBOM });
    const inChunks = () =>
      decoder.decode(whole.subarray(0, cut), { stream: true }) +
      decoder.decode(whole.slice(cut).buffer);
    assert.is(outcome(inChunks), expected);
  });
  assert.throws(() => new coding.TextDecoder("utf-16le"), /only utf-8/);
});

test("atob and btoa agree with Node's", () => {
  const binary = fc
    .uint8Array({ maxLength: 150, size: "max" })
    .map((bytes) => String.fromCharCode(...bytes));
  holds([fc.oneof(binary, edgyText)], (text) =>
    assert.is(
      outcome(() => base64.btoa(text)),
      outcome(() => btoa(text)),
    ),
  );
  const damaged = fc
    .array(fc.constantFrom("QQ", "A", "/+z9", "=", " ", "\n", "-"))
    .map((parts) => parts.join(""));
  holds([fc.oneof(binary.map(btoa), damaged)], (text) =>
    assert.is(
      outcome(() => base64.atob(text)),
      outcome(() => atob(text)),
    ),
  );
});

test("structuredClone copies what Node's does, and keeps what is shared", () => {
  holds([values], (value) => {
    assert.is(
      nodeInspect(clone(value), { depth: 9 }),
      nodeInspect(structuredClone(value), { depth: 9 }),
    );
  });
  const bytes = new Uint8Array(4);
  const source = {
    bytes,
    tail: bytes.subarray(2),
    self: {},
    error: new RangeError("far", { cause: 1 }),
  };
  source.self = source;
  const copy = clone(source);
  assert.ok(
    copy.self === copy &&
      copy.tail.buffer === copy.bytes.buffer &&
      copy.bytes.buffer !== bytes.buffer,
  );
  assert.equal(
    [copy.error instanceof RangeError, copy.error.message, copy.error.cause],
    [true, "far", 1],
  );
  for (const value of [() => {}, [Symbol()], new WeakMap()])
    assert.is(
      outcome(() => clone(value)),
      "DataCloneError",
    );
});

test.run();
