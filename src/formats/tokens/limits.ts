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
