// Where tokenized logs go: into the console's transmit queue, as whole frames or not at all.
//
// A log call becomes beginLog, one step for each argument, and endLog, with interrupts on for most
// of that. A handler that logs meanwhile sets the half-made message aside, and stays masked.

import { consoleUart } from "../../boards/current.ts";
import { prefixedBase64Encode } from "../../core/base64.ts";
import { ByteRing } from "../../core/byte-ring.ts";
import { encodeFrame } from "../../core/hdlc-encoder.ts";
import { LOG_ADDRESS } from "../../core/hdlc-format.ts";
import {
  MAX_ARGUMENTS,
  putFloat,
  putHalves,
  putInt32,
  putInt64,
  putStringWithin,
  putToken,
  trimSplitCharacter,
} from "../../core/message.ts";
import {
  CONSOLE_BAUD_RATE,
  CONSOLE_IS_USB,
  LOG_AS_BASE64,
  LOG_QUEUE_BYTES,
  LOG_TIMESTAMPS,
  LOG_WAITS_FOR_ROOM,
} from "../../core/settings.ts";
import { tokenize } from "../../core/tokenize.ts";
import type { Float, Int64, Printable, Uint32 } from "../../core/types.ts";
import { MAX_VARINT_BYTES } from "../../core/varint.ts";
import { micros, microsHigh } from "../../io/clock.ts";
import { HANDLERS_PREEMPT, maskInterrupts, restoreInterrupts } from "../../io/interrupts.ts";
import { Signal } from "../../io/signal.ts";
import { stageWrite, STAGING_ATTEMPTS } from "../../io/staged-write.ts";
import { consoleHasReader, makeRoomForReport } from "./console-reader.ts";

export const MAX_LOG_MESSAGE_BYTES = 448;
/** Strings are cut here, so that the numbers after them and the timestamp always fit. */
const STRINGS_END = MAX_LOG_MESSAGE_BYTES - (MAX_ARGUMENTS + 1) * MAX_VARINT_BYTES;
/** Flags, address and control, and the CRC with every byte escaped. */
const FRAME_OVERHEAD_BYTES = 12;
const MAX_FRAME_BYTES = 2 * MAX_LOG_MESSAGE_BYTES + FRAME_OVERHEAD_BYTES;
/** Twice the time that a full queue takes to send, at ten bits a byte. USB has no such rate. */
const DRAIN_TIMEOUT_US = CONSOLE_IS_USB
  ? 1_000_000
  : Math.ceil((2e7 * (LOG_QUEUE_BYTES + 64)) / CONSOLE_BAUD_RATE);
/** A message of up to this size is framed with interrupts masked, which is quicker. */
const SHORT_MESSAGE_BYTES = 32;
const WARN_LEVEL = 3;
const NEWLINE = 10;

enum Staging {
  Done,
  NoRoom,
  /** It was not tried, or handlers kept logging in between. */
  NotDone,
}

const message = new Uint8Array(MAX_LOG_MESSAGE_BYTES);
const frame = new Uint8Array(MAX_FRAME_BYTES);
const interruptedMessage = new Uint8Array(HANDLERS_PREEMPT ? MAX_LOG_MESSAGE_BYTES : 0);

let isMessageTaken: boolean = false;
let messageLevel: number = 0;
/** This log has interrupted another. */
let isNested: boolean = false;
let interruptedLevel: number = 0;
let nestedMask: Uint32 = 0;
let unreported: Uint32 = 0;
let droppedInAll: Uint32 = 0;

let isTapped: boolean = false;
let tap: ByteRing = new ByteRing(1);
let tapSignal: Signal = new Signal();

/** @native */
function countDrop(): void {
  unreported = (unreported + 1) >>> 0;
  droppedInAll = (droppedInAll + 1) >>> 0;
}

/**
 * Takes `message`. Call it with interrupts masked, and give it the state from before that.
 * @native
 */
function takeMessage(mask: Uint32): void {
  if (HANDLERS_PREEMPT && isMessageTaken) {
    isNested = true;
    nestedMask = mask;
    interruptedLevel = messageLevel;
    interruptedMessage.set(message);
  }
  isMessageTaken = true;
}

/**
 * Gives it back, and ends the critical section.
 * @native
 */
function releaseMessage(mask: Uint32): void {
  if (HANDLERS_PREEMPT && isNested) {
    isNested = false;
    messageLevel = interruptedLevel;
    message.set(interruptedMessage);
    restoreInterrupts(nestedMask);
  } else {
    isMessageTaken = false;
    restoreInterrupts(mask);
  }
}

/** @native @ram */
function queueMessage(size: number): boolean {
  const queue = consoleUart.transmitQueue;
  const room = queue.free();
  const largest = 2 * size + FRAME_OVERHEAD_BYTES;
  const start = queue.writeIndex();
  if (!LOG_AS_BASE64 && largest <= room && largest <= queue.bytes.length - start) {
    queue.commit(encodeFrame(LOG_ADDRESS, message, size, queue.bytes, start) - start);
  } else {
    // The interrupted log learns that `frame` was overwritten only from the queue having grown.
    if (isNested && largest > room) return false;
    const end = encode(size);
    if (end > room) return false;
    queue.write(frame, 0, end);
  }
  consoleUart.startTransmit();
  return true;
}

/** @native */
function encode(size: number): number {
  if (!LOG_AS_BASE64) return encodeFrame(LOG_ADDRESS, message, size, frame, 0);
  const end = prefixedBase64Encode(message, size, frame);
  frame[end] = NEWLINE;
  return end + 1;
}

/** @native @rare */
function encodeForTap(size: number): number {
  frame[0] = size;
  frame[1] = (size >> 8) | (messageLevel << 5);
  frame.set(message.subarray(0, size), 2);
  return size + 2;
}

/** @native @rare */
function tapMessage(size: number): boolean {
  if (tap.free() < size + 2) return false;
  tap.write(frame, 0, encodeForTap(size));
  tapSignal.raise();
  return true;
}

/** @native */
function addTimestamp(cursor: number): number {
  if (!LOG_TIMESTAMPS) return cursor;
  let high = microsHigh();
  let low = micros();
  if (high !== microsHigh()) {
    high = microsHigh();
    low = micros();
  }
  return putHalves(message, cursor, low, high);
}

/** @native */
function sendMessage(cursor: number): boolean {
  const size = addTimestamp(cursor);
  return isTapped ? tapMessage(size) : queueMessage(size);
}

/**
 * Queues a long message with interrupts on.
 * @native @rare
 */
function stageMessage(cursor: number): Staging {
  const queue = isTapped ? tap : consoleUart.transmitQueue;
  for (let attempt = 0; attempt < STAGING_ATTEMPTS; attempt++) {
    const written = queue.writtenInAll();
    const size = addTimestamp(cursor);
    const end = isTapped ? encodeForTap(size) : encode(size);
    if (unreported !== 0 || end > queue.free()) return Staging.NoRoom;
    if (stageWrite(queue, frame, 0, end, written)) return Staging.Done;
  }
  return Staging.NotDone;
}

/**
 * Waits for half of the queue to be free: reporting sooner would fill it with reports.
 * @native @rare
 */
function reportDrops(): void {
  const queue = isTapped ? tap : consoleUart.transmitQueue;
  if (queue.free() < queue.bytes.length >> 1) return;
  const token = tokenize(
    "■msg♦%u logs dropped■level♦WARN■module♦purslane■dropped♦%u" +
      (LOG_TIMESTAMPS ? "■time_us♦%llu" : ""),
  );
  messageLevel = WARN_LEVEL;
  const cursor = putInt32(message, putToken(message, token), unreported);
  if (sendMessage(putInt32(message, cursor, unreported))) unreported = 0;
}

/**
 * Polls the UART, so this also works in a handler or a critical section.
 * @param bytes more than the queue holds waits until all has left.
 * @native @rare
 */
function waitForRoom(bytes: number): void {
  const start = micros();
  while ((micros() - start) >>> 0 < DRAIN_TIMEOUT_US) {
    const mask = maskInterrupts();
    const isDone = consoleUart.transmitQueue.free() >= bytes || consoleUart.isTransmitIdle();
    if (!isDone) consoleUart.handleInterrupt();
    restoreInterrupts(mask);
    if (isDone || !consoleHasReader()) return;
  }
}

/** @native @ram */
export function beginLog(token: Uint32, level: number): number {
  if (LOG_WAITS_FOR_ROOM) waitForRoom(MAX_FRAME_BYTES);
  const mask = maskInterrupts();
  takeMessage(mask);
  if (unreported !== 0) reportDrops();
  messageLevel = level;
  if (!isNested) restoreInterrupts(mask);
  return putToken(message, token);
}

/** @native @ram */
export function logInt32(cursor: number, value: number): number {
  return putInt32(message, cursor, value);
}

/** @native @ram */
export function logInt64(cursor: number, value: Int64): number {
  return putInt64(message, cursor, value);
}

/** @native @ram */
export function logFloat(cursor: number, value: Float): number {
  return putFloat(message, cursor, value);
}

/** @native @ram */
export function logString(cursor: number, text: Printable): number {
  const end = putStringWithin(message, cursor, Math.max(STRINGS_END, cursor + 1), text);
  return trimSplitCharacter(message, cursor, end);
}

/** @native @ram */
export function endLog(cursor: number): void {
  const isLong = HANDLERS_PREEMPT && cursor > SHORT_MESSAGE_BYTES && !isNested;
  const outcome = isLong ? stageMessage(cursor) : Staging.NotDone;
  const mask = maskInterrupts();
  if (outcome === Staging.Done) {
    if (isTapped) tapSignal.raise();
    else consoleUart.startTransmit();
  } else if (outcome === Staging.NoRoom || unreported !== 0 || !sendMessage(cursor)) {
    // Until earlier losses are reported, later logs are lost too: the report marks one gap.
    countDrop();
  }
  releaseMessage(mask);
}

/**
 * For the event loop, so that a loss is reported even if nothing is logged after it.
 * @native @ram
 */
export function reportDroppedLogs(): void {
  if (unreported === 0) return;
  const mask = maskInterrupts();
  takeMessage(mask);
  if (unreported !== 0) reportDrops();
  releaseMessage(mask);
}

/** @native */
export function droppedLogCount(): Uint32 {
  return droppedInAll;
}

/**
 * Returns once all that is queued has left the UART, or should long have.
 * @native @rare
 */
export function flushLogs(): void {
  waitForRoom(LOG_QUEUE_BYTES + 1);
  if (unreported === 0) return;
  reportDroppedLogs();
  waitForRoom(LOG_QUEUE_BYTES + 1);
}

/**
 * Sends what is still in the tap as frames.
 * @native @rare
 */
function endTap(): void {
  while (isTapped) {
    waitForRoom(MAX_FRAME_BYTES);
    const mask = maskInterrupts();
    if (tap.size() === 0) {
      isTapped = false;
    } else {
      const size = (tap.shift() | (tap.shift() << 8)) & 0x1fff;
      if (!queueMessage(tap.read(message, 0, size))) countDrop();
    }
    restoreInterrupts(mask);
  }
}

/**
 * While `ring` is set, messages go there instead of into frames, and `signal` is raised. Each comes
 * after two little-endian bytes: its size in the low 13 bits and pw_log's level in the top 3.
 */
export function setLogTap(ring: ByteRing | undefined, signal?: Signal): void {
  endTap();
  if (!ring || !signal) return;
  tap = ring;
  tapSignal = signal;
  isTapped = true;
}

/** @native @rare */
export function beginCrashLog(): void {
  endTap();
  flushLogs();
  if (!CONSOLE_IS_USB) return;
  for (let count = makeRoomForReport(); count > 0; count--) countDrop();
  reportDroppedLogs();
}
