import type { Int53, Uint32 } from "../../core/types.ts";
import { micros } from "../clock.ts";
import { callHandler } from "../held-handlers.ts";
import { maskInterrupts, restoreInterrupts } from "../interrupts.ts";
import { Signal } from "../signal.ts";
import { uptimeUs } from "../time.ts";

/** How many edges a line can hold while the application is busy. A power of two. */
export const EDGE_QUEUE_DEPTH = 16;

/** What `take` gives instead of a level. */
export const NO_EDGE = -1;
export const EDGE_SETTLING = -2;

// Each channel's record in `words`: six fields, then a ring of timestamps with the level in bit 0.
const OLDEST = 0;
const SIZE = 1;
const LOST = 2;
const DEBOUNCE_US = 3;
/** The held handler that takes the edges in the interrupt, or 0. */
const HANDLE = 4;
/** 1 if the line is active when it is low. */
const INVERSION = 5;
const RING = 6;
const RECORD_WORDS = RING + EDGE_QUEUE_DEPTH;

/** @native @ram */
function lowestChannel(channels: number): number {
  let channel = 0;
  while (channel < 31 && (channels & (1 << channel)) === 0) channel++;
  return channel;
}

/**
 * The edges of all the lines that share an interrupt handler, one channel a line. They lie in one
 * flat array because native code cannot pick an object by number.
 */
export class EdgeQueues {
  /** The low 32 bits of the time of the edge that `take` last gave, or found settling. */
  private takenAtUs: number = 0;
  /** A bit for each channel that has had an edge since its listener was last called. */
  private unheard: number = 0;
  private words: Int32Array = new Int32Array(0);
  private readonly captured: Signal = new Signal();
  private readonly listeners: ((() => void) | undefined)[] = [];

  /** The pin that each open channel serves. */
  readonly pins: (string | undefined)[] = [];

  constructor(private readonly channelCount: number) {}

  open(channel: number, pin: string, debounceUs: number, listener: () => void): void {
    this.pins[channel] = pin;
    // Firmware that watches no line never pays for the array.
    if (this.words.length === 0) this.words = new Int32Array(this.channelCount * RECORD_WORDS);
    this.reset(channel, debounceUs);
    this.listeners[channel] = listener;
    this.captured.listen(() => {
      for (let channels = this.takeUnheard(); channels !== 0; channels &= channels - 1) {
        this.listeners[lowestChannel(channels)]?.();
      }
    });
  }

  /** Has `passOn` give the open channel's edges, as states, to a held handler. */
  divert(channel: number, handle: number, isActiveLow: boolean): void {
    this.words[channel * RECORD_WORDS + INVERSION] = isActiveLow ? 1 : 0;
    this.words[channel * RECORD_WORDS + HANDLE] = handle;
  }

  close(channel: number): void {
    this.listeners[channel] = this.pins[channel] = undefined;
    if (!this.listeners.some((listener) => listener !== undefined)) this.captured.listen(undefined);
  }

  /**
   * For the interrupt handler: passes on an edge of an open channel, with the level after it.
   * @native
   */
  passOn(channel: number, isHigh: boolean): void {
    const record = channel * RECORD_WORDS;
    const handle = this.words[record + HANDLE];
    if (handle === 0) this.capture(channel, isHigh);
    else callHandler(handle, (isHigh ? 1 : 0) ^ this.words[record + INVERSION]);
  }

  /**
   * Queues an edge for the event loop.
   * @native
   */
  capture(channel: number, isHigh: boolean): void {
    const words = this.words;
    const record = channel * RECORD_WORDS;
    const stamp = (micros() & ~1) | (isHigh ? 1 : 0);
    const size = words[record + SIZE];
    const newest = record + RING + ((words[record + OLDEST] + size - 1) & (EDGE_QUEUE_DEPTH - 1));
    const sinceNewestUs = ((stamp & ~1) - (words[newest] & ~1)) >>> 0;
    if (size > 0 && sinceNewestUs < words[record + DEBOUNCE_US]) {
      words[newest] = stamp;
    } else if (size === EDGE_QUEUE_DEPTH) {
      // The newest gives way, so that the last state delivered is the line's own.
      words[newest] = stamp;
      this.countLost(channel);
    } else {
      words[record + RING + ((words[record + OLDEST] + size) & (EDGE_QUEUE_DEPTH - 1))] = stamp;
      words[record + SIZE] = size + 1;
    }
    const state = maskInterrupts();
    this.unheard |= 1 << channel;
    restoreInterrupts(state);
    this.captured.raise();
  }

  /**
   * For an edge that the handler knows it missed.
   * @native
   */
  countLost(channel: number): void {
    const index = channel * RECORD_WORDS + LOST;
    this.words[index] = (this.words[index] + 1) | 0;
  }

  /**
   * Edges lost since the channel was opened.
   * @native
   */
  lost(channel: number): number {
    return this.words[channel * RECORD_WORDS + LOST];
  }

  /**
   * Removes the oldest edge, once it has lasted for the debounce time.
   * @returns its level (0 or 1), NO_EDGE or EDGE_SETTLING.
   * @native
   */
  take(channel: number): number {
    const words = this.words;
    const record = channel * RECORD_WORDS;
    const state = maskInterrupts();
    const size = words[record + SIZE];
    const oldest = words[record + OLDEST];
    const stamp = words[record + RING + oldest];
    let level = stamp & 1;
    if (size === 0) {
      level = NO_EDGE;
    } else if (size === 1 && (micros() - (stamp & ~1)) >>> 0 < words[record + DEBOUNCE_US]) {
      level = EDGE_SETTLING;
    } else {
      words[record + OLDEST] = (oldest + 1) & (EDGE_QUEUE_DEPTH - 1);
      words[record + SIZE] = size - 1;
    }
    restoreInterrupts(state);
    this.takenAtUs = stamp & ~1;
    return level;
  }

  /** @native */
  takenAgeUs(): Uint32 {
    return (micros() - this.takenAtUs) >>> 0;
  }

  /** @native @ram */
  takenUptimeUs(): Int53 {
    const nowUs: Int53 = uptimeUs();
    return nowUs - (((nowUs >>> 0) - this.takenAtUs) >>> 0);
  }

  /** @native @ram */
  private takeUnheard(): number {
    const state = maskInterrupts();
    const channels = this.unheard;
    this.unheard = 0;
    restoreInterrupts(state);
    return channels;
  }

  /** @native */
  private reset(channel: number, debounceUs: number): void {
    const record = channel * RECORD_WORDS;
    this.words[record + SIZE] = 0;
    this.words[record + LOST] = 0;
    this.words[record + HANDLE] = 0;
    this.words[record + DEBOUNCE_US] = debounceUs;
  }
}
