// Stands in for core/rpc/text.ts: the string keeps the bytes, once they are known to be UTF-8.

import type { ProtoReader } from "../../core/rpc/proto-reader.ts";
import { engine } from "./engine.ts";

export function decodeUtf8(bytes: Uint8Array, start: number, end: number): string | undefined {
  if (start >= end) return "";
  const text = bytes.subarray(start, end);
  // The two sums agree only if no byte has its top bit set.
  const isAscii = engine.E.sum(text) === engine.E.sum(new Int8Array(text));
  for (let i = isAscii ? end : start; i < end;) {
    const lead = bytes[i++];
    if (lead < 0x80) continue;
    const stop = i + (lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : 1);
    if (lead < 0xc2 || lead > 0xf4 || stop > end) return undefined;
    // The second byte tells overlong forms, surrogates and what lies past U+10FFFF.
    if (bytes[i] < (lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0)) return undefined;
    if (bytes[i] > (lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xff)) return undefined;
    while (i < stop) if ((bytes[i++] & 0xc0) !== 0x80) return undefined;
  }
  return engine.E.toString(text);
}

export function readString(reader: ProtoReader): string {
  const start = reader.delimited();
  return reader.textOrFail(decodeUtf8(reader.bytes, start, reader.position));
}
