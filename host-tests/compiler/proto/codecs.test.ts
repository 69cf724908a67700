import assert from "node:assert/strict";
import fc from "fast-check";
import { test } from "uvu";
import { MAX_NESTING } from "../../../src/core/rpc/proto-reader.ts";
import { decodeUtf8 } from "../../../src/core/rpc/text.ts";
import { decodeMessage, encodeMessage } from "../../../src/host/rpc/messages.ts";
import { methodsOf } from "../../../src/host/rpc/methods.ts";
import { fromHex, toHex } from "../../support/bytes.ts";
import * as proto from "../../support/proto.ts";

const { arbitraryMessage, decodeWith, encodeWith, reflect } = proto;
const pb = await proto.importProto({ "test.proto": proto.TEST_PROTO });
const check = (property, numRuns = 300) => fc.assert(property, { seed: 82, numRuns });

for (const name of ["Plain", "Optional", "Packed", "Unpacked", "Choice", "Tree"]) {
  test(`${name} is written and read as protobufjs does`, () => {
    const type = reflect(name);
    check(
      fc.property(arbitraryMessage(type), (message) => {
        const bytes = encodeWith(pb[`encode${name}`], message);
        assert.equal(toHex(bytes), toHex(encodeMessage(type, message)));
        assert.deepEqual(decodeWith(pb[`decode${name}`], bytes), message);
        assert.deepEqual(decodeMessage(type, bytes), message);
      }),
    );
  });
}

test("the module's schema describes what the .proto does", () => {
  const { request } = methodsOf(pb.MathsClient)[0];
  const type = reflect("Everything");
  check(
    fc.property(arbitraryMessage(type), (message) => {
      const bytes = encodeMessage(type, message);
      assert.equal(toHex(encodeMessage(request, message)), toHex(bytes));
      assert.deepEqual(decodeMessage(request, bytes), message);
    }),
  );
});

test("a repeated field is read packed or not, whichever was declared", () => {
  check(
    fc.property(arbitraryMessage(reflect("Packed")), (message) => {
      assert.deepEqual(
        decodeWith(pb.decodePacked, encodeWith(pb.encodeUnpacked, message)),
        message,
      );
      assert.deepEqual(
        decodeWith(pb.decodeUnpacked, encodeWith(pb.encodePacked, message)),
        message,
      );
    }),
    50,
  );
});

test("two messages in a row merge as protobufjs merges them", () => {
  const type = reflect("Everything");
  const message = arbitraryMessage(type);
  check(
    fc.property(message, message, (first, second) => {
      const bytes = Buffer.concat([encodeMessage(type, first), encodeMessage(type, second)]);
      assert.deepEqual(decodeWith(pb.decodeEverything, bytes), decodeMessage(type, bytes));
    }),
  );
});

test("unknown fields of each wire type, and known ones of another type, are skipped", () => {
  const unknown = "1096011d010203042101020304050607082a0268690d01020304";
  assert.deepEqual(decodeWith(pb.decodeNumber, fromHex(`${unknown}0803${unknown}`)), { value: -2 });
});

test("malformed messages are refused", () => {
  const malformed = {
    "field 0": "0001",
    "cut varint": "1880",
    "varint of 11 bytes": `18${"80".repeat(10)}01`,
    "cut double": "0901020304",
    "length past the end": "720561",
    "length of 2^32": "728080808010",
    "length of 2^31": "728080808008",
    "not UTF-8": "7202c328",
    "a group": "f306f406",
    "wire type 7": "0f",
  };
  for (const [name, hex] of Object.entries(malformed)) {
    assert.equal(decodeWith(pb.decodePlain, fromHex(hex)), undefined, name);
  }
  assert.equal(decodeWith(pb.decodePacked, fromHex("1203000000" + "1801")), undefined);
});

test("damaged bytes never throw, and what is accepted is what protobufjs reads", () => {
  const type = reflect("Everything");
  check(
    fc.property(arbitraryMessage(type), fc.nat(), fc.nat(255), (message, at, byte) => {
      const bytes = Uint8Array.from(encodeMessage(type, message));
      bytes[at % bytes.length] = byte;
      const decoded = decodeWith(pb.decodeEverything, bytes);
      if (decoded) assert.deepEqual(decoded, decodeMessage(type, bytes));
    }),
    1000,
  );
});

test("nesting has one limit in both directions, which also stops a cycle", () => {
  const nested = (depth) =>
    depth === 0 ? { leaves: [] } : { leaves: [], left: nested(depth - 1) };
  const deepest = nested(MAX_NESTING);
  assert.deepEqual(decodeWith(pb.decodeTree, encodeWith(pb.encodeTree, deepest)), deepest);
  const tooDeep = nested(MAX_NESTING + 1);
  assert.equal(encodeWith(pb.encodeTree, tooDeep), undefined);
  assert.equal(decodeWith(pb.decodeTree, encodeMessage(reflect("Tree"), tooDeep)), undefined);
  const cycle = {};
  cycle.left = cycle;
  assert.equal(encodeWith(pb.encodeTree, cycle), undefined);
});

test("a message fits a buffer of its exact size, and none smaller", () => {
  const long = fc.string({ unit: "binary", minLength: 30, maxLength: 200, size: "max" });
  const messages = fc.oneof(
    arbitraryMessage(reflect("Everything")),
    long.map((f14Value) => ({ plain: { f14Value } })),
  );
  check(
    fc.property(messages, fc.nat(), (message, cut) => {
      const bytes = encodeWith(pb.encodeEverything, message);
      assert.deepEqual(encodeWith(pb.encodeEverything, message, bytes.length), bytes);
      fc.pre(bytes.length > 0);
      for (const capacity of [bytes.length - 1, cut % bytes.length]) {
        assert.equal(encodeWith(pb.encodeEverything, message, capacity), undefined);
      }
    }),
  );
});

test("a value that its field cannot hold is refused at both ends", () => {
  const wrong = [
    { f3Value: 1.5 },
    { f3Value: 2 ** 31 },
    { f4Value: NaN },
    { f5Value: -(2 ** 31) - 1 },
    { f6Value: -1 },
    { f7Value: 2 ** 32 },
    { f8Value: 2n ** 63n },
    { f9Value: -(2n ** 63n) - 1n },
    { f10Value: 2n ** 63n },
    { f11Value: -1n },
    { f12Value: 2n ** 64n },
  ];
  for (const message of wrong) {
    const [name] = Object.keys(message);
    assert.throws(() => encodeWith(pb.encodePlain, message), RegExp(`field ${/\d+/.exec(name)}$`));
    assert.throws(() => encodeMessage(reflect("Plain"), message), RegExp(`Plain.${name} must be`));
  }
  const both = { f3Value: 0, f13Value: false };
  assert.throws(() => encodeWith(pb.encodeChoice, both), /several members of oneof choice/);
  assert.throws(() => encodeMessage(reflect("Choice"), both), /f3Value and f13Value, of one oneof/);
  assert.throws(
    () => encodeMessage(reflect("Tree"), { leaves: [{ z: 1 }] }),
    /\[0\] has no field z/,
  );
});

test("UTF-8 is read exactly as TextDecoder reads it", () => {
  const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  const edge = fc.constantFrom(...fromHex("00417f808f909fa0bfc0c1c2dfe0edeff0f4f5ff"));
  const text = fc.string({ unit: "binary", maxLength: 200, size: "max" });
  const inputs = fc.oneof(
    fc.array(edge, { maxLength: 4 }).map((bytes) => Uint8Array.from(bytes)),
    text.map((value) => new TextEncoder().encode(value)),
  );
  check(
    fc.property(inputs, (bytes) => {
      const decoded = decodeUtf8(bytes, 0, bytes.length);
      if (decoded === undefined) assert.throws(() => decoder.decode(bytes));
      else assert.equal(decoded, decoder.decode(bytes));
    }),
    10_000,
  );
});

test.run();
