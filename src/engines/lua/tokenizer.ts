// purslane.tokenizer

import { prefixedBase64Encode, prefixedBase64Size } from "../../core/base64.ts";
import { hashUnits } from "../../core/token-hash.ts";
import { bytesOf, stringOf } from "./bytes.ts";
import { CALLER, checkOptions, checkRange, checkType, MAX_UINT32 } from "./checks.ts";
import { parametersOf } from "./format.ts";
import { checkArguments, encodeMessage } from "./messages.ts";
import { lua } from "./stdlib.ts";

interface EncoderOptions {
  readonly token?: number;
  readonly maxSize?: number;
}

type Encoder = (...values: unknown[]) => string;

export function tokenHash(text: string, limit: number = MAX_UINT32): number {
  checkType("tokenHash: text", text, "string");
  limit = checkRange("tokenHash: limit", limit, MAX_UINT32);
  return hashUnits(bytesOf(text), limit);
}

export function encode(format: string, ...values: unknown[]): string {
  checkType("encode: format", format, "string");
  const parameters = parametersOf(format);
  if (typeof parameters === "string") lua.error(`encode: ${parameters}`, CALLER);
  const args = checkArguments("encode", parameters, lua.table.pack(...values));
  return encodeMessage(tokenHash(format), args, {});
}

export function encoder(format: string, options: EncoderOptions = {}): Encoder {
  checkType("encoder: format", format, "string");
  checkOptions("encoder", options, { token: "number", maxSize: "number" });
  const token = checkRange("encoder: token", options.token ?? tokenHash(format), MAX_UINT32);
  const maxSize = checkRange("encoder: maxSize", options.maxSize ?? MAX_UINT32, MAX_UINT32);
  const parameters = parametersOf(format);
  if (typeof parameters === "string") lua.error(`encoder: ${parameters}`, CALLER);
  return (...values) => {
    const args = checkArguments("encoder", parameters, lua.table.pack(...values));
    return encodeMessage(token, args, { maxSize });
  };
}

export function prefixedBase64(message: string): string {
  checkType("prefixedBase64: message", message, "string");
  const out = new Uint8Array(prefixedBase64Size(message.length));
  return stringOf(out, 0, prefixedBase64Encode(bytesOf(message), message.length, out));
}
