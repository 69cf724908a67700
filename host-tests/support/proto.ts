import { join } from "node:path";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import protobuf from "protobufjs";
import { refreshProtoModule } from "../../src/compiler/proto/index.ts";
import { ProtoReader, ProtoWriter } from "../../src/core/rpc/protobuf.ts";
import { scratchFolder } from "./scratch.ts";

const SCALARS = {
  double: fc.double(),
  float: fc.float(),
  int32: fc.integer(),
  sint32: fc.integer(),
  sfixed32: fc.integer(),
  uint32: fc.integer({ min: 0, max: 2 ** 32 - 1 }),
  fixed32: fc.integer({ min: 0, max: 2 ** 32 - 1 }),
  int64: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  sint64: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  sfixed64: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  uint64: fc.bigInt(0n, 2n ** 64n - 1n),
  fixed64: fc.bigInt(0n, 2n ** 64n - 1n),
  bool: fc.boolean(),
  string: fc.string({ unit: "binary" }),
  bytes: fc.uint8Array(),
};
const TYPES = [...Object.keys(SCALARS), "Color"];

const fieldOfEachType = (label, first, options = "") =>
  TYPES.map((type, i) => `${label} ${type} f${first + i}_value = ${first + i}${options};`).join(
    "\n",
  );

/** Every supported feature, and a service with a method of each kind. */
export const TEST_PROTO = `syntax = "proto3";
package test.v1;

enum Color { NONE = 0; RED = 1; INFRARED = -1; }

message Plain { ${fieldOfEachType("", 1)} }
message Optional { ${fieldOfEachType("optional", 1)} }
message Packed { ${fieldOfEachType("repeated", 1)} }
message Unpacked { ${fieldOfEachType("repeated", 1, " [packed = false]")} }
message Choice { oneof choice { ${fieldOfEachType("", 1)} Tree tree = 100; } }
message Tree {
  message Leaf { sint32 x = 1; sint32 y = 2; }
  Leaf leaf = 536870911;
  repeated Leaf leaves = 2;
  Tree left = 1;
}
message Everything {
  oneof part {
    Plain plain = 1; Optional maybe = 2; Packed packed = 3; Unpacked unpacked = 4;
    Choice choice = 5; Tree tree = 6;
  }
}

message Number { sint32 value = 1; }

service Maths {
  rpc Mirror(Everything) returns (Everything);
  rpc Double(Number) returns (Number);
  rpc Count(Number) returns (stream Number);
  rpc Sum(stream Number) returns (Number);
  rpc Negate(stream Number) returns (stream Number);
}
`;

/** Generates and imports the module of the first file. */
export async function importProto(files: Record<string, string>) {
  const folder = scratchFolder({ "package.json": '{"type":"module"}', ...files });
  const path = join(folder, Object.keys(files)[0]);
  refreshProtoModule(path);
  return import(pathToFileURL(path.replace(/proto$/, "pb.ts")).href);
}

/** The type as protobufjs reads it from the text, with none of our code in between. */
export const reflect = (name: string) =>
  protobuf.parse(TEST_PROTO).root.resolveAll().lookupType(name);

/** Messages as they are once decoded: only a field with presence may be absent. */
export function arbitraryMessage(type: protobuf.Type, depth = 3, maxLength = 4) {
  const valueOf = ({ resolvedType, type: scalar }) => {
    if (resolvedType instanceof protobuf.Type) {
      return arbitraryMessage(resolvedType, depth - 1, maxLength);
    }
    return resolvedType ? fc.integer({ min: -2, max: 3 }) : SCALARS[scalar];
  };
  const only = (field) => valueOf(field).map((value) => ({ [field.name]: value }));
  const absent = fc.constant({});
  const isTooDeep = (field) => depth <= 0 && field.resolvedType instanceof protobuf.Type;
  const parts = type.fieldsArray.flatMap((field) => {
    if (field.partOf) return [];
    if (field.repeated) {
      const list = isTooDeep(field) ? fc.constant([]) : fc.array(valueOf(field), { maxLength });
      return list.map((values) => ({ [field.name]: values }));
    }
    if (!(field.resolvedType instanceof protobuf.Type)) return only(field);
    return isTooDeep(field) ? [] : fc.oneof(absent, only(field));
  });
  const choices = type.oneofsArray.map(({ fieldsArray }) =>
    fc.oneof(absent, ...fieldsArray.filter((field) => !isTooDeep(field)).map(only)),
  );
  return fc.tuple(...parts, ...choices).map((pieces) => Object.assign({}, ...pieces));
}

/** @returns undefined if the message does not fit. */
export function encodeWith(encode, message, capacity = 1 << 16) {
  const writer = new ProtoWriter(new Uint8Array(capacity));
  encode(writer, message);
  return writer.failed ? undefined : writer.bytes.slice(0, writer.position);
}

/** @returns undefined if the bytes are no such message. */
export function decodeWith(decode, bytes: Uint8Array) {
  const reader = new ProtoReader(bytes);
  reader.open(0, bytes.length);
  const message = decode(reader);
  return reader.failed ? undefined : message;
}
