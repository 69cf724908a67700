// How a transaction is put to a controller: as segments, each moved along by calls that never wait.
// A blocking call makes them in a loop, and an awaited one from the controller's interrupt.

import type { I2cFailure } from "./initiator.ts";
import type { Message } from "./message.ts";

export const SEGMENT_READ = 1;
export const SEGMENT_TEN_BIT = 2;
export const SEGMENT_FIRST = 4;
export const SEGMENT_LAST = 8;
/** It has no START or address of its own. */
export const SEGMENT_CONTINUATION = 16;
/** The next one is a continuation. */
export const SEGMENT_CONTINUED = 32;

/** What `moveSegment` gives instead of an `I2cFailure` while there is more to do. */
export const UNDER_WAY = -1;

export interface I2cSteps {
  /** Only for the first segment may this wait, and then no longer than the deadline. */
  beginSegment(address: number, flags: number): I2cFailure;
  /** Moves what it can of the segment, which is `bytes[start, end)`. */
  moveSegment(bytes: Uint8Array, start: number, end: number): number;
  /** Turns on the interrupt for what `moveSegment` is waiting for, or turns all off. */
  armInterrupt(isOn: boolean): void;
  /** Ends the transaction as `failure` calls for. It may wait for the STOP. */
  endTransaction(failure: I2cFailure): I2cFailure;
}

export function segmentFlags(messages: readonly Message[], index: number): number {
  const message = messages[index];
  let flags = index === 0 ? SEGMENT_FIRST : 0;
  if (message.isRead) flags |= SEGMENT_READ;
  if (message.address.isTenBit) flags |= SEGMENT_TEN_BIT;
  if (message.isContinuation) flags |= SEGMENT_CONTINUATION;
  if (index === messages.length - 1) return flags | SEGMENT_LAST;
  return messages[index + 1].isContinuation ? flags | SEGMENT_CONTINUED : flags;
}
