// The build replaces calls of these functions and records their text in tokens.csv. The bodies
// give the same results in Node.

import { messageSize, putFloat, putInt32, putInt64, putString, putToken } from "./message.ts";
import { tokenHash } from "./token-hash.ts";
import type { Uint32 } from "./types.ts";

export type FormatArgument = number | bigint | boolean | string;

export interface TokenOptions {
  /** Keeps these tokens apart from others in the database. */
  readonly domain?: string;
  /** The bits of the hash to keep, for smaller tokens. */
  readonly mask?: number;
}

/** The token of a constant string. Log it with `$#%08x`, or `${domain}#%08x`, to see the text. */
export function tokenize(text: string, options?: TokenOptions): Uint32 {
  return (tokenHash(text) & (options?.mask ?? -1)) >>> 0;
}

/**
 * Encodes the token of a constant printf format and its arguments, for a logger of your own.
 * @returns the size of the message. Arguments that do not fit are dropped.
 */
export function tokenizeToBuffer(
  buffer: Uint8Array,
  format: string,
  ...args: FormatArgument[]
): number {
  let cursor = putToken(buffer, tokenHash(format));
  let next = 0;
  for (const specifier of format.match(/%[-+ #\d.*]*[hljztL]*[a-zA-Z%]/g) ?? []) {
    if (specifier === "%%") continue;
    for (let stars = specifier.split("*").length - 1; stars > 0; stars--) {
      cursor = putInt32(buffer, cursor, Number(args[next++]));
    }
    const value = args[next++];
    if (specifier.endsWith("s")) cursor = putString(buffer, cursor, value);
    else if (/[aefg]$/i.test(specifier)) cursor = putFloat(buffer, cursor, Number(value));
    else if (!/ll|j/.test(specifier)) cursor = putInt32(buffer, cursor, Number(value));
    else cursor = putInt64(buffer, cursor, typeof value === "bigint" ? value : Number(value));
  }
  return messageSize(cursor);
}
