import fc from "fast-check";
import {
  prefixedBase64Decode,
  prefixedBase64Encode,
  prefixedBase64Size,
  tokenHash,
  tokenize,
  tokenizeToBuffer,
} from "purslane/tokenizer";
import { test } from "uvu";
import * as assert from "uvu/assert";
import * as message from "../../src/core/message.ts";
import { hashUnits } from "../../src/core/token-hash.ts";
import { utf8Bytes } from "../../src/core/utf8.ts";
import { high32, low32 } from "../../src/core/values.ts";
import { putVarint, VarintReader, varintSize } from "../../src/core/varint.ts";
import { toHex } from "../support/bytes.ts";
import { readVectors, testWithShared } from "../support/shared.ts";

function encodedArguments(size: number, format: string, ...args) {
  const buffer = new Uint8Array(size);
  return toHex(buffer.subarray(4, tokenizeToBuffer(buffer, format, ...args)));
}

test("a token is the hash of UTF-8 bytes, under its mask", () => {
  assert.is(tokenHash("b"), 1 + 98 * 65599);
  assert.is(tokenHash("é"), Number((2n + 0xc3n * 65599n + 0xa9n * 65599n ** 2n) % 2n ** 32n));
  assert.is(tokenize("b", { mask: 0xff00, domain: "any" }), (1 + 98 * 65599) & 0xff00);
});

test("UTF-8 is Node's, lone surrogates included", () => {
  const text = fc.array(fc.oneof(fc.nat(0xffff), fc.integer({ min: 0xd800, max: 0xdfff })));
  fc.assert(
    fc.property(text, (units) => {
      const string = String.fromCharCode(...units);
      assert.equal(utf8Bytes(string), [...Buffer.from(string)]);
    }),
    { seed: 1 },
  );
});

test("each kind of argument has its encoding", () => {
  assert.is(encodedArguments(64, "%d %u %c", -65, 0xffffffff, 65), "8101018201");
  assert.is(
    encodedArguments(64, "%lld %llu", -(2 ** 40), 2n ** 63n),
    "ffffffffff3fffffffffffffffffff01",
  );
  assert.is(encodedArguments(64, "%% %*.*f %s", 8, 2, 1.5, "é"), "10040000c03f02c3a9");
});

test("a string is cut to fit, and a number that does not fit ends the message", () => {
  assert.is(encodedArguments(7, "%s %d", "abc", 1), "826162");
  assert.is(encodedArguments(6, "%d %f %d", 1, 1, 1), "02");
  assert.is(encodedArguments(200, "%s", "x".repeat(127)), `fe${"78".repeat(126)}`);
  assert.is(tokenizeToBuffer(new Uint8Array(3), "%d", 1), 0);
});

test("a cut is moved back to the start of the character that it split", () => {
  for (const [room, kept] of [
    [2, "a"],
    [3, "a"],
    [4, "a"],
    [5, "a🔥"],
    [6, "a🔥"],
  ] as const) {
    const out = new Uint8Array(16);
    const end = message.trimSplitCharacter(
      out,
      0,
      message.putStringWithin(out, 0, room + 1, "a🔥é!"),
    );
    assert.is(Buffer.from(out.subarray(1, end)).toString(), kept);
    assert.is(out[0], 0x80 | (end - 1));
  }
});

test("varints round-trip, and an unfinished one is refused", () => {
  const reader = new VarintReader();
  const anySize = fc
    .tuple(fc.bigInt(0n, 2n ** 64n - 1n), fc.bigInt(0n, 63n))
    .map(([n, shift]) => n >> shift);
  fc.assert(
    fc.property(anySize, (value) => {
      const [low, high] = [low32(value), high32(value)];
      const bytes = new Uint8Array(10);
      const size = putVarint(bytes, 0, low, high);
      assert.is(size, varintSize(low, high));
      assert.equal([reader.read(bytes, 0, size), reader.low, reader.high], [size, low, high]);
      assert.is(reader.read(bytes, 0, size - 1), -1);
    }),
    { seed: 2 },
  );
  assert.is(reader.read(new Uint8Array(12).fill(0x80, 0, 10), 0, 12), -1);
});

test("Base64 is Node's, and needs its whole buffer", () => {
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 1 }), (bytes) => {
      const out = Buffer.alloc(prefixedBase64Size(bytes.length));
      assert.is(prefixedBase64Encode(bytes, bytes.length, out), out.length);
      assert.is(out.toString(), `$${Buffer.from(bytes).toString("base64")}`);
      assert.is(prefixedBase64Encode(bytes, bytes.length, out.subarray(1)), 0);
    }),
    { seed: 3 },
  );
});

test("Base64 decodes in either alphabet and in place, and nothing else does", () => {
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 1 }), fc.boolean(), (bytes, isUrlSafe) => {
      const digits = Buffer.from(bytes).toString("base64");
      const text = Buffer.from(
        `$${isUrlSafe ? digits.replaceAll("+", "-").replaceAll("/", "_") : digits}\n`,
      );
      assert.is(prefixedBase64Decode(text, text.length - 1, new Uint8Array(bytes.length - 1)), 0);
      assert.is(prefixedBase64Decode(text, text.length - 1, text), bytes.length);
      assert.is(toHex(text.subarray(0, bytes.length)), toHex(bytes));
    }),
    { seed: 3 },
  );
  for (const bad of ["", "$", "#AAAA", "$AAA", "$AA=A", "$A===", "$AA==AAAA", "$AAAAAA A"]) {
    const out = new Uint8Array(8).fill(7);
    assert.is(prefixedBase64Decode(Buffer.from(bad), bad.length, out), 0, bad);
    assert.is(toHex(out), "07".repeat(8));
  }
});

testWithShared(test)("Pigweed's hash vectors", () => {
  for (const vector of readVectors("token-hash").cases) {
    assert.is(tokenHash(vector.string), vector.token);
    for (const limit of [80, 96, 128, 256].filter((each) => `c${each}` in vector)) {
      assert.is(hashUnits(utf8Bytes(vector.string), limit), vector[`c${limit}`]);
    }
  }
});

testWithShared(test)("Pigweed's argument vectors", () => {
  for (const { token, args, bufferSize, encoded } of readVectors("encode-args").cases) {
    const out = new Uint8Array(bufferSize);
    let cursor = message.putToken(out, token);
    for (const { type, value } of args) {
      if (type === "string") cursor = message.putString(out, cursor, value ?? "NULL");
      else if (type === "float") cursor = message.putFloat(out, cursor, Number(value));
      else if (type.endsWith("64")) cursor = message.putInt64(out, cursor, BigInt(value));
      else cursor = message.putInt32(out, cursor, Number(value));
    }
    assert.is(toHex(out.subarray(0, message.messageSize(cursor))), encoded, JSON.stringify(args));
  }
});

test.run();
