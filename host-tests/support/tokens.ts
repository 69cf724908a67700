import fc from "fast-check";
import { TokenDatabase } from "../../src/formats/tokens/database.ts";
import { tokensOf } from "../../src/formats/tokens/hashes.ts";
import { fromHex } from "./bytes.ts";

export const SEEDED = { seed: 20240416, numRuns: 400 };

export const tokenOf = (text: string) => tokensOf(text)[0];
export const entryOf = (text: string, more = {}) => ({
  token: tokenOf(text),
  domain: "",
  text,
  ...more,
});
export const databaseOf = (...texts: string[]) =>
  new TokenDatabase(texts.map((text) => entryOf(text)));

/** A binary message for a format or a token, with arguments as hex. */
export function messageOf(format: string | number, args = "") {
  const token = Buffer.alloc(4);
  token.writeUInt32LE(typeof format === "string" ? tokenOf(format) : format);
  return Uint8Array.from([...token, ...fromHex(args)]);
}

export const base64Of = (format: string | number, args = "") =>
  `$${Buffer.from(messageOf(format, args)).toString("base64")}`;

/** A string argument, as hex. */
export const stringArgument = (text: string) =>
  Buffer.from([Buffer.byteLength(text), ...Buffer.from(text)]).toString("hex");

/** `bytes` with a few of them overwritten, and perhaps cut short. */
export function damaged(bytes: Uint8Array) {
  const position = fc.nat(bytes.length - 1);
  const edits = fc.array(fc.tuple(position, fc.oneof(fc.nat(255), fc.constant(255))), {
    maxLength: 4,
  });
  return fc.tuple(edits, fc.option(position, { freq: 2 })).map(([edits, length]) => {
    const copy = Uint8Array.from(bytes);
    for (const [at, byte] of edits) copy[at] = byte;
    return copy.subarray(0, length ?? copy.length);
  });
}

/** `bytes`, cut at random places. */
export function chunked(bytes: Uint8Array) {
  return fc.array(fc.nat(bytes.length), { maxLength: 12 }).map((cuts) => {
    const ends = [...cuts.sort((a, b) => a - b), bytes.length];
    return ends.map((end, index) => bytes.subarray(ends[index - 1] ?? 0, end));
  });
}
