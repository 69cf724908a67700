// Splits a console's bytes into frames, lines of text and damage. Every decision rests on the
// bytes alone, never on time or on where a chunk ends.
import { ESCAPE, FLAG, FrameDecoder, UI_CONTROL } from "../../core/hdlc.ts";
import { Status } from "../../core/status.ts";
import { MAX_VARINT_BYTES } from "../../core/varint.ts";
import { Gaps, type GapListener } from "./gaps.ts";
import { MAX_FRAME_BYTES, MAX_LINE_BYTES, MAX_PROMPT_BYTES } from "./limits.ts";
import { asUnfinishedText, isLineEnd } from "./plain-text.ts";

/** The largest frame with every byte escaped, and one more to tell that it is too large. */
const MAX_PENDING_BYTES = 2 * MAX_FRAME_BYTES + 1;
const MAX_UTF8_BYTES = 4;
const DOLLAR = 0x24;

export interface SplitListener extends GapListener {
  /** `frame` is valid during the call. */
  onFrame(frame: FrameDecoder): void;
}

/** What the bytes since the last flag are taken for. A frame's line ends are only data. */
type Reading = "undecided" | "frame" | "text";

export class Splitter {
  private decoder = new FrameDecoder(new Uint8Array(MAX_FRAME_BYTES));
  private readonly gaps: Gaps;
  /** Bytes since the last flag or line, as they arrived. */
  private readonly pending = new Uint8Array(MAX_PENDING_BYTES);
  private length = 0;
  private reading: Reading = "text";

  constructor(private readonly listener: SplitListener) {
    this.gaps = new Gaps(listener);
  }

  push(bytes: Uint8Array): void {
    const { decoder, gaps, listener } = this;
    for (let start = 0, end: number; start < bytes.length; start = end) {
      end = decoder.process(bytes, start, bytes.length);
      const isFrame = decoder.status === Status.Ok;
      if (isFrame && this.length === 0 && gaps.isEmpty && isUsualFrame(bytes, start)) {
        // Nearly always: a whole frame straight after another, which `scan` need not see.
        gaps.addFrame();
        this.reading = "undecided";
      } else if (decoder.status === Status.Unavailable) {
        this.scan(bytes, start, end);
      } else {
        this.scan(bytes, start, end - 1);
        this.takeFlag(decoder.status);
      }
      if (isFrame) listener.onFrame(decoder);
    }
  }

  /** The text since the last line or frame, such as a prompt. Asking changes nothing. */
  unfinishedText(): string {
    const bytes = this.pending.subarray(0, this.length);
    if (this.length > MAX_PROMPT_BYTES || this.reading === "frame") return this.gaps.textWith("");
    const isFrame = this.reading === "undecided" && this.startsAsFrame();
    return this.gaps.textWith(isFrame ? "" : asUnfinishedText(bytes));
  }

  /** Reports what is left over. The next byte begins a new stream. */
  end(discardPartialLog: boolean, prefix = DOLLAR): void {
    const wasFrame = this.decide() !== "text";
    if (discardPartialLog && (wasFrame || this.pending[0] === prefix)) this.length = 0;
    this.release();
    this.gaps.end(wasFrame ? "cut-short" : "corrupt");
    this.decoder = new FrameDecoder(this.decoder.buffer);
    this.reading = "text";
  }

  private scan(bytes: Uint8Array, start: number, end: number): void {
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if (byte === FLAG) {
        this.takeFlag(Status.Unavailable);
        continue;
      }
      this.pending[this.length++] = byte;
      if (this.length >= MAX_LINE_BYTES) this.relieve();
      if (isLineEnd(byte) && this.decide() === "text") this.releaseLines();
    }
  }

  private takeFlag(status: Status): void {
    if (status === Status.Ok) {
      this.gaps.addFrame();
    } else if (status === Status.ResourceExhausted) {
      this.gaps.addDamage(this.pending.subarray(0, this.length));
      this.gaps.addFlag("too-large");
    } else {
      this.release();
      this.gaps.addFlag("corrupt");
    }
    this.length = 0;
    this.reading = "undecided";
  }

  private decide(): Reading {
    // One byte tells nothing: a line end may be the start of an address.
    if (this.reading !== "undecided" || this.length < 2) return this.reading;
    return (this.reading = this.startsAsFrame() ? "frame" : "text");
  }

  /** A frame begins with an address, whose last byte alone is odd, and the control byte. */
  private startsAsFrame(): boolean {
    // Escaping leaves a byte as odd or even as it was.
    const header = this.pending
      .subarray(0, Math.min(this.length, MAX_VARINT_BYTES + 1))
      .filter((byte) => byte !== ESCAPE);
    const addressEnd = header.findIndex((byte) => (byte & 1) === 1) + 1;
    return addressEnd > 0 && header[addressEnd] === UI_CONTROL;
  }

  /** Keeps `pending` within its limits. */
  private relieve(): void {
    if (this.decide() === "frame" && this.length < MAX_PENDING_BYTES) return;
    this.releaseLines();
    if (this.length < MAX_LINE_BYTES) return;
    // The last character stays, as it may be incomplete.
    let cut = this.length - 1;
    while (cut > this.length - MAX_UTF8_BYTES && (this.pending[cut] & 0xc0) === 0x80) cut--;
    this.gaps.addUnfinished(this.pending.subarray(0, cut));
    this.keepFrom(cut);
  }

  private release(): void {
    if (this.length === 0) return;
    this.releaseLines();
    this.gaps.addUnfinished(this.pending.subarray(0, this.length));
    this.length = 0;
  }

  /** Text can follow a frame that a reset cut off, so a failed frame is searched for lines too. */
  private releaseLines(): void {
    let start = 0;
    if (this.decide() === "frame") {
      const end = this.pending.subarray(0, this.length).findIndex(isLineEnd);
      start = end < 0 ? this.length : end + 1;
      this.gaps.addDamage(this.pending.subarray(0, start));
    }
    for (let at = start; at < this.length; at++) {
      if (!isLineEnd(this.pending[at])) continue;
      this.gaps.addLine(this.pending.subarray(start, at + 1));
      start = at + 1;
    }
    this.keepFrom(start);
    this.reading = "text";
  }

  private keepFrom(start: number): void {
    this.pending.copyWithin(0, start, this.length);
    this.length -= start;
  }
}

/** Whether the frame after the flags at `start` has a one-byte address and the usual control. */
function isUsualFrame(bytes: Uint8Array, start: number): boolean {
  while (bytes[start] === FLAG) start++;
  return (bytes[start] & 1) === 1 && bytes[start + 1] === UI_CONTROL;
}
