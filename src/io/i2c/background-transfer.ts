import type { Uint32 } from "../../core/types.ts";
import { micros } from "../clock.ts";
import { maskInterrupts, restoreInterrupts } from "../interrupts.ts";
import { Signal } from "../signal.ts";
import type { I2cController } from "./i2c-controller.ts";
import { I2cFailure } from "./initiator.ts";
import type { Message } from "./message.ts";
import { SEGMENT_LAST, segmentFlags, UNDER_WAY } from "./steps.ts";

enum Phase {
  Idle,
  Running,
  /** The bytes have moved or failed to, and the controller is yet to be put in order. */
  Ended,
  Finishing,
}

// Each segment's record in `segments`.
const ADDRESS = 0;
const FLAGS = 1;
const END = 2;
const RECORD_WORDS = 3;

/** For the STOP of a transfer that ended in time, however late the event loop comes to it. */
const STOP_US = 5000;

/**
 * One transaction, moved along by the controller's interrupt. It works on a copy of the messages,
 * since a handler can follow neither objects nor arrays that the collector may move.
 */
export class BackgroundTransfer {
  readonly ended: Signal = new Signal();
  outcome: I2cFailure = I2cFailure.None;
  private phase: Phase = Phase.Idle;
  private bytes: Uint8Array = new Uint8Array(0);
  private segments: Int32Array = new Int32Array(0);
  private record: number = 0;

  constructor(private readonly controller: I2cController) {}

  load(messages: readonly Message[]): void {
    const size = messages.reduce((sum, message) => sum + message.bytes.length, 0);
    if (this.bytes.length < size) this.bytes = new Uint8Array(size);
    const words = messages.length * RECORD_WORDS;
    if (this.segments.length < words) this.segments = new Int32Array(words);
    const { bytes, segments } = this;
    let end = 0;
    messages.forEach((message, i) => {
      if (!message.isRead) bytes.set(message.bytes, end);
      end += message.bytes.length;
      segments[i * RECORD_WORDS + ADDRESS] = message.address.value;
      segments[i * RECORD_WORDS + FLAGS] = segmentFlags(messages, i);
      segments[i * RECORD_WORDS + END] = end;
    });
  }

  /** Gives the messages what was read for them. */
  unload(messages: readonly Message[]): void {
    let start = 0;
    for (const message of messages) {
      const end = start + message.bytes.length;
      if (message.isRead) message.bytes.set(this.bytes.subarray(start, end));
      start = end;
    }
  }

  /**
   * Starts what was loaded, on a controller that the caller has seized.
   * @native
   */
  start(timeoutUs: number): void {
    this.controller.deadline.start(timeoutUs);
    this.record = 0;
    const failure = this.beginSegment();
    if (failure === I2cFailure.None) this.phase = Phase.Running;
    else this.end(failure);
    this.handleInterrupt();
  }

  /**
   * Masked, since a blocking call from any other handler also moves it along.
   * @native
   */
  handleInterrupt(): void {
    const state = maskInterrupts();
    if (this.phase === Phase.Running) this.moveSegments();
    restoreInterrupts(state);
  }

  /**
   * Puts the controller in order if the transfer has ended.
   * @returns whether it is over, with its `outcome` final.
   * @native
   */
  settle(): boolean {
    this.handleInterrupt();
    const state = maskInterrupts();
    const hasEnded = this.phase === Phase.Ended;
    if (hasEnded) this.phase = Phase.Finishing;
    restoreInterrupts(state);
    if (hasEnded) {
      if (this.outcome !== I2cFailure.Timeout) this.controller.deadline.start(STOP_US);
      this.outcome = this.controller.closeTransaction(this.outcome);
      this.phase = Phase.Idle;
    }
    return this.phase === Phase.Idle;
  }

  /** For a blocking call: sees this one to its end first. False if that takes over `lengthUs`. */
  outwait(startUs: Uint32, lengthUs: number): boolean {
    while (!this.settle()) if ((micros() - startUs) >>> 0 >= lengthUs) return false;
    return true;
  }

  /** Ends it as if its time were up. */
  abandon(): void {
    this.controller.deadline.start(0);
    this.settle();
  }

  private beginSegment(): I2cFailure {
    const { segments, record } = this;
    return this.controller.steps.beginSegment(segments[record + ADDRESS], segments[record + FLAGS]);
  }

  private moveSegments(): void {
    const { controller, segments } = this;
    const isLate = controller.deadline.expired();
    let outcome: number = I2cFailure.None;
    while (outcome === I2cFailure.None) {
      const record = this.record;
      const start = record === 0 ? 0 : segments[record - RECORD_WORDS + END];
      outcome = controller.steps.moveSegment(this.bytes, start, segments[record + END]);
      if (outcome !== I2cFailure.None || (segments[record + FLAGS] & SEGMENT_LAST) !== 0) break;
      this.record = record + RECORD_WORDS;
      outcome = this.beginSegment();
    }
    if (outcome !== UNDER_WAY) this.end(outcome);
    else if (isLate) this.end(I2cFailure.Timeout);
    else controller.steps.armInterrupt(true);
  }

  private end(outcome: I2cFailure): void {
    this.controller.steps.armInterrupt(false);
    this.outcome = outcome;
    this.phase = Phase.Ended;
    this.ended.raise();
  }
}
