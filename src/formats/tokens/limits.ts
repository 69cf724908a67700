import { UserError } from "../../base/errors.ts";

/** The most entries in a token database. */
export const MAX_ENTRIES = 2_000_000;

/** The largest CSV, JSON or binary database. */
export const MAX_DATABASE_BYTES = 256 * 2 ** 20;

export function checkEntryCount(count: number): void {
  if (count <= MAX_ENTRIES) return;
  const limit = MAX_ENTRIES.toLocaleString("en-US");
  throw new UserError(`a token database holds at most ${limit} entries; purge or split it`);
}

export function checkDatabaseSize(bytes: number): void {
  if (bytes <= MAX_DATABASE_BYTES) return;
  const limit = MAX_DATABASE_BYTES / 2 ** 20;
  throw new UserError(`a token database takes at most ${limit} MB; purge or split it`);
}

/** The largest printf width, and the largest precision of a number. */
export const MAX_WIDTH = 1024;

/** How many times text is rescanned for nested tokens; the same as in Pigweed's Python. */
export const MAX_NESTING = 8;

/** The most bytes that the text filter holds back while it waits for the end of a line. */
export const MAX_HELD_BYTES = 1 << 16;

/** How long a line may grow through nested tokens: strings that name each other grow exponentially. */
export function maxExpandedLength(lineLength: number): number {
  return Math.min(Math.max(1 << 16, 256 * lineLength), 1 << 27);
}

/** How many argument lists `parse-message` tries for one message. */
export const MAX_GUESSES = 50_000;

/** The largest frame, unescaped, that the pigweedjs-style decoder takes. */
export const MAX_FRAME_BYTES = 1 << 16;
