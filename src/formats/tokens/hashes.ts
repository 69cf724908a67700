import { hashUnits } from "../../core/token-hash.ts";

/** Pigweed's C macros hash only this many bytes of a string; its C++ hashes them all. */
const DEFAULT_C_LIMIT = 128;
const OTHER_C_LIMITS = [80, 96, 256];

const utf8 = new TextEncoder();

function hashesOf(text: string, limits: number[]): number[] {
  const bytes = utf8.encode(text);
  const shorter = limits.filter((limit) => limit < bytes.length);
  return [bytes.length, ...shorter].map((limit) => hashUnits(bytes, limit));
}

const everyHashOf = (text: string): number[] =>
  hashesOf(text, [DEFAULT_C_LIMIT, ...OTHER_C_LIMITS]);

/** The string's token in C++ and, if it differs, in C. */
export const tokensOf = (text: string): number[] => hashesOf(text, [DEFAULT_C_LIMIT]);

export const isTokenOf = (token: number, text: string): boolean =>
  everyHashOf(text).includes(token);

/** Whether the token is the string's under a mask of 8 or more low bits. */
export function isMaskedTokenOf(token: number, text: string): boolean {
  const mask = -1 >>> Math.clz32(token | 0xff);
  return everyHashOf(text).some((hash) => ((hash ^ token) & mask) === 0);
}
