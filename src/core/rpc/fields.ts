// What generated codecs call: one small function for each type, so that unused ones are dropped.

import type { Uint32 } from "../types.ts";
import { float32Bits, high32, low32 } from "../values.ts";
import { zigzag32 } from "../varint.ts";
import type { ProtoReader } from "./proto-reader.ts";
import type { ProtoWriter } from "./proto-writer.ts";

export { readString } from "./text.ts";

/** Reads a message to its end. Fields of `into` are kept or merged, as protobuf asks. */
export type Decode<Message> = (reader: ProtoReader, into?: Message) => Message;
export type Encode<Message> = (writer: ProtoWriter, message: Message) => void;
type Write<Value> = (writer: ProtoWriter, tag: Uint32, value: Value) => void;

const floatBits = new DataView(new ArrayBuffer(8));

function requireFit(fits: boolean, tag: Uint32): void {
  if (!fits) throw new Error("not an integer in range" + (tag ? ": field " + (tag >>> 3) : ""));
}

export function readInt32(reader: ProtoReader): number {
  return reader.varint() | 0;
}

export function writeInt32(writer: ProtoWriter, tag: Uint32, value: number): void {
  requireFit((value | 0) === value, tag);
  writer.varint(tag, value >>> 0, value < 0 ? 0xffffffff : 0);
}

export function readUint32(reader: ProtoReader): number {
  return reader.varint();
}

export function writeUint32(writer: ProtoWriter, tag: Uint32, value: number): void {
  requireFit(value >>> 0 === value, tag);
  writer.varint(tag, value >>> 0, 0);
}

export function readSint32(reader: ProtoReader): number {
  const zigzag = reader.varint();
  return (zigzag >>> 1) ^ -(zigzag & 1);
}

export function writeSint32(writer: ProtoWriter, tag: Uint32, value: number): void {
  requireFit((value | 0) === value, tag);
  writer.varint(tag, zigzag32(value | 0), 0);
}

export function readFixed32(reader: ProtoReader): number {
  return reader.fixed32();
}

export function writeFixed32(writer: ProtoWriter, tag: Uint32, value: number): void {
  requireFit(value >>> 0 === value, tag);
  writer.fixed32(tag, value >>> 0);
}

export function readSfixed32(reader: ProtoReader): number {
  return reader.fixed32() | 0;
}

export function writeSfixed32(writer: ProtoWriter, tag: Uint32, value: number): void {
  requireFit((value | 0) === value, tag);
  writer.fixed32(tag, value >>> 0);
}

export function readBool(reader: ProtoReader): boolean {
  return reader.varint() !== 0 || reader.high !== 0;
}

export function writeBool(writer: ProtoWriter, tag: Uint32, value: boolean): void {
  writer.varint(tag, value ? 1 : 0, 0);
}

/** Only +0 is a float's default: NaN and -0 are sent. */
export function isFloatSet(value: number | undefined): value is number {
  return value !== undefined && (value !== 0 || 1 / value < 0);
}

export function readFloat(reader: ProtoReader): number {
  floatBits.setUint32(0, reader.fixed32());
  return floatBits.getFloat32(0);
}

export function writeFloat(writer: ProtoWriter, tag: Uint32, value: number): void {
  writer.fixed32(tag, float32Bits(value));
}

export function readDouble(reader: ProtoReader): number {
  floatBits.setUint32(4, reader.fixed32());
  floatBits.setUint32(0, reader.fixed32());
  return floatBits.getFloat64(0);
}

export function writeDouble(writer: ProtoWriter, tag: Uint32, value: number): void {
  floatBits.setFloat64(0, value);
  writer.fixed32(tag, floatBits.getUint32(4));
  writer.fixed32(0, floatBits.getUint32(0));
}

function joinHalves(low: Uint32, high: number): bigint {
  return BigInt(high) * BigInt(4294967296) + BigInt(low);
}

export function readUint64(reader: ProtoReader): bigint {
  const low = reader.varint();
  return joinHalves(low, reader.high);
}

export function writeUint64(writer: ProtoWriter, tag: Uint32, value: bigint): void {
  requireFit(joinHalves(low32(value), high32(value)) === value, tag);
  writer.varint(tag, low32(value), high32(value));
}

export function readInt64(reader: ProtoReader): bigint {
  const low = reader.varint();
  return joinHalves(low, reader.high | 0);
}

export function writeInt64(writer: ProtoWriter, tag: Uint32, value: bigint): void {
  requireFit(joinHalves(low32(value), high32(value) | 0) === value, tag);
  writer.varint(tag, low32(value), high32(value));
}

export function readSint64(reader: ProtoReader): bigint {
  const low = reader.varint();
  const high = reader.high;
  const sign = -(low & 1);
  return joinHalves((((low >>> 1) | (high << 31)) ^ sign) >>> 0, (high >>> 1) ^ sign);
}

export function writeSint64(writer: ProtoWriter, tag: Uint32, value: bigint): void {
  const low = low32(value);
  const high = high32(value) | 0;
  requireFit(joinHalves(low, high) === value, tag);
  const sign = high >> 31;
  writer.varint(tag, ((low << 1) ^ sign) >>> 0, (((high << 1) | (low >>> 31)) ^ sign) >>> 0);
}

export function readFixed64(reader: ProtoReader): bigint {
  const low = reader.fixed32();
  return joinHalves(low, reader.fixed32());
}

export function writeFixed64(writer: ProtoWriter, tag: Uint32, value: bigint): void {
  requireFit(joinHalves(low32(value), high32(value)) === value, tag);
  writer.fixed32(tag, low32(value));
  writer.fixed32(0, high32(value));
}

export function readSfixed64(reader: ProtoReader): bigint {
  const low = reader.fixed32();
  return joinHalves(low, reader.fixed32() | 0);
}

export function writeSfixed64(writer: ProtoWriter, tag: Uint32, value: bigint): void {
  requireFit(joinHalves(low32(value), high32(value) | 0) === value, tag);
  writer.fixed32(tag, low32(value));
  writer.fixed32(0, high32(value));
}

export function writeString(writer: ProtoWriter, tag: Uint32, value: string): void {
  writer.text(tag, value);
}

/** A copy, since the next packet overwrites the buffer. */
export function readBytes(reader: ProtoReader): Uint8Array {
  const start = reader.delimited();
  const copy = new Uint8Array(reader.position - start);
  copy.set(reader.bytes.subarray(start, reader.position));
  return copy;
}

export function writeBytes(writer: ProtoWriter, tag: Uint32, value: Uint8Array): void {
  writer.blob(tag, value);
}

export function readMessage<Message>(
  reader: ProtoReader,
  decode: Decode<Message>,
  into?: Message,
): Message {
  const outerLimit = reader.enter();
  const message = decode(reader, into);
  reader.leave(outerLimit);
  return message;
}

export function writeMessage<Message>(
  writer: ProtoWriter,
  tag: Uint32,
  message: Message,
  encode: Encode<Message>,
): void {
  const start = writer.enter(tag);
  // This also ends a message that contains itself.
  if (!writer.failed) encode(writer, message);
  writer.leave(start);
}

export function writeMessages<Message>(
  writer: ProtoWriter,
  tag: Uint32,
  messages: readonly Message[],
  encode: Encode<Message>,
): void {
  for (let i = 0; i < messages.length; i++) writeMessage(writer, tag, messages[i], encode);
}

export function writeEach<Value>(
  writer: ProtoWriter,
  tag: Uint32,
  values: readonly Value[],
  write: Write<Value>,
): void {
  for (let i = 0; i < values.length; i++) write(writer, tag, values[i]);
}

export function readPacked<Value>(
  reader: ProtoReader,
  values: Value[],
  read: (reader: ProtoReader) => Value,
): void {
  const outerLimit = reader.enter();
  while (reader.hasMore()) values.push(read(reader));
  reader.leave(outerLimit);
}

export function writePacked<Value>(
  writer: ProtoWriter,
  tag: Uint32,
  values: readonly Value[],
  write: Write<Value>,
): void {
  const start = writer.enter(tag);
  writeEach(writer, 0, values, write);
  writer.leave(start);
}

export function requireOneAtMost(oneof: string, members: readonly unknown[]): void {
  if (members.filter((member) => member !== undefined).length > 1) {
    throw new Error("several members of oneof " + oneof);
  }
}
