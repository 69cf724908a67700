import { crc32 as zlibCrc32 } from "node:zlib";
import fc from "fast-check";
import * as hdlc from "purslane/hdlc";
import { Status, statusName } from "purslane/status";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { fromHex, toHex } from "../support/bytes.ts";
import { readVectors, testWithShared } from "../support/shared.ts";

function decode(stream: Uint8Array, bufferSize = 1024, chunkSize = Infinity) {
  const decoder = new hdlc.FrameDecoder(new Uint8Array(bufferSize));
  const events: object[] = [];
  for (let position = 0; position < stream.length;) {
    position = decoder.process(stream, position, Math.min(position + chunkSize, stream.length));
    const { status, addressHigh, addressLow, control } = decoder;
    if (status === Status.Unavailable) continue;
    const address = String((BigInt(addressHigh) << 32n) + BigInt(addressLow));
    const frame = status === Status.Ok && { address, control, payload: toHex(decoder.payload()) };
    events.push({ status: statusName(status), ...frame });
  }
  return events;
}

const ok = (address: unknown, payload: string) => ({
  status: "OK",
  address: String(address),
  control: 3,
  payload,
});
const bytesRichInFlags = fc
  .array(fc.oneof(fc.constantFrom(0x7e, 0x7d, 0x5e, 0x5d), fc.nat(255)), { maxLength: 80 })
  .map((bytes) => Uint8Array.from(bytes));

test("the CRC is zlib's", () => {
  assert.is(hdlc.crc32(Buffer.from("123456789")), 0xcbf43926);
  fc.assert(
    fc.property(fc.uint8Array(), (bytes) => hdlc.crc32(bytes) === zlibCrc32(bytes)),
    { seed: 1 },
  );
});

test("a frame has its address, control byte, escapes and CRC", () => {
  assert.is(zlibCrc32(fromHex("0003037e417d")), 0x7d6e4202);
  assert.is(toHex(hdlc.uiFrame(128, fromHex("7e417d"))), "7e0003037d5e417d5d02426e7d5d7e");
});

test("any frame decodes to what was encoded, within the stated sizes", () => {
  const address = fc.bigInt(0n, 2n ** 64n - 1n);
  fc.assert(
    fc.property(address, bytesRichInFlags, fc.integer({ min: 1, max: 9 }), (to, payload, chunk) => {
      const frame = hdlc.uiFrame(to, payload);
      assert.ok(frame.length <= hdlc.maxEncodedFrameSizeFor(to, payload));
      assert.ok(frame.length <= hdlc.maxEncodedFrameSize(payload.length));
      const bufferSize = hdlc.requiredBufferSizeForFrameSize(frame.length);
      assert.equal(decode(frame, bufferSize, chunk), [ok(to, toHex(payload))]);
    }),
    { seed: 2 },
  );
});

test("the frame after any noise is found, however the bytes are chunked", () => {
  fc.assert(
    fc.property(bytesRichInFlags, fc.integer({ min: 1, max: 9 }), (noise, chunk) => {
      const stream = Buffer.concat([noise, hdlc.uiFrame(1, fromHex("abcd"))]);
      assert.equal(decode(stream, 16, chunk), decode(stream, 16));
      assert.equal(decode(stream, 16).at(-1), ok(1, "abcd"));
    }),
    { seed: 3 },
  );
});

test("a good frame that is too large is told from a damaged one", () => {
  const frame = hdlc.uiFrame(1, new Uint8Array(20));
  for (const size of [0, 5, 25])
    assert.equal(decode(frame, size), [{ status: "RESOURCE_EXHAUSTED" }]);
  frame[frame.length - 2] ^= 1;
  assert.equal(decode(frame, 25), [{ status: "DATA_LOSS" }]);
});

testWithShared(test)("Pigweed's encoding vectors", () => {
  for (const { address, payload, frame } of readVectors("hdlc-encode").cases) {
    assert.is(toHex(hdlc.uiFrame(BigInt(address), fromHex(payload))), frame);
  }
});

testWithShared(test)("Pigweed's decoding vectors, as its C++ reads them", () => {
  const { cases, bounded } = readVectors("hdlc-decode");
  const asCpp = (frame) => (frame.status === "OK" ? frame : { status: "DATA_LOSS" });
  for (const chunk of [1, 7, Infinity]) {
    for (const { stream, frames, cpp } of cases) {
      assert.equal(decode(fromHex(stream), 4096, chunk), cpp ?? frames.map(asCpp), stream);
    }
    for (const { stream, bufferSize, frames } of bounded) {
      assert.equal(decode(fromHex(stream), bufferSize, chunk), frames, stream);
    }
  }
});

testWithShared(test)("Pigweed's size vectors", () => {
  const { cases, exact } = readVectors("hdlc-sizes");
  for (const { n, ...sizes } of cases) {
    for (const [helper, size] of Object.entries(sizes)) assert.is(hdlc[helper](n), size);
  }
  for (const { address, payload, maxEncodedFrameSize } of exact) {
    assert.is(hdlc.maxEncodedFrameSizeFor(BigInt(address), fromHex(payload)), maxEncodedFrameSize);
  }
});

test.run();
