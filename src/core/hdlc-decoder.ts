import { CRC_RESIDUE, CRC_START, crcStep } from "./crc32.ts";
import { CRC_BYTES, ESCAPE, ESCAPE_XOR, FLAG, MIN_CONTENT_BYTES } from "./hdlc-format.ts";
import { Status } from "./status.ts";
import type { Uint32 } from "./types.ts";
import { MAX_VARINT_BYTES } from "./varint.ts";

enum State {
  /** No flag has been seen yet. */
  Idle,
  InFrame,
  AfterEscape,
  /** What came since the last flag cannot be a frame. */
  Damaged,
}

/** Finds frames in a stream of bytes, however it is chunked, without allocating. */
export class FrameDecoder {
  /**
   * What the last `process` found: Ok, a frame; Unavailable, nothing yet; DataLoss, damage;
   * ResourceExhausted, a good frame that did not fit the buffer.
   */
  status: Status = Status.Unavailable;
  /** The frame, from address to CRC. Valid until the next `process`. */
  readonly buffer: Uint8Array;
  addressLow: Uint32 = 0;
  addressHigh: Uint32 = 0;
  control: number = 0;
  payloadStart: number = 0;
  payloadEnd: number = 0;

  private state: State = State.Idle;
  private size: number = 0;
  private overflowed: boolean = false;
  private crc: number = CRC_START;

  /** @param buffer see `requiredBufferSizeForFrameSize`. */
  constructor(buffer: Uint8Array) {
    this.buffer = buffer;
  }

  /** Exact below 2^53; above that, use `addressLow` and `addressHigh`. */
  address(): number {
    return this.addressHigh * 4294967296 + this.addressLow;
  }

  /** A view of the buffer, valid until the next `process`. */
  payload(): Uint8Array {
    return this.buffer.subarray(this.payloadStart, this.payloadEnd);
  }

  /**
   * Reads from `position` until there is something to report in `status`, or to `end`.
   * @returns the position of the first byte not read.
   * @native
   */
  process(bytes: Uint8Array, position: number, end: number): number {
    while (position < end) {
      if (this.state === State.InFrame) {
        position = this.takePlainBytes(bytes, position, end);
        if (position === end) break;
      }
      const byte = bytes[position++];
      if (byte !== FLAG) this.takeOtherByte(byte);
      else if (this.finishFrame()) return position;
    }
    this.status = Status.Unavailable;
    return position;
  }

  /** @native */
  private takePlainBytes(bytes: Uint8Array, position: number, end: number): number {
    const buffer = this.buffer;
    let size = this.size;
    let crc = this.crc;
    const stop = Math.min(end - position, buffer.length - size) + position;
    for (; position < stop; position++) {
      const byte = bytes[position];
      if (byte === FLAG || byte === ESCAPE) break;
      buffer[size++] = byte;
      crc = crcStep(crc, byte);
    }
    this.size = size;
    this.crc = crc;
    return position;
  }

  /** @native */
  private takeOtherByte(byte: number): void {
    const state = this.state;
    if (state === State.Idle || state === State.Damaged) {
      this.state = State.Damaged;
    } else if (byte === ESCAPE) {
      this.state = state === State.InFrame ? State.AfterEscape : State.Damaged;
    } else {
      if (state === State.AfterEscape) byte ^= ESCAPE_XOR;
      this.state = State.InFrame;
      this.crc = crcStep(this.crc, byte);
      // An oversized frame is still checked, to tell it from noise.
      const size = this.size;
      if (size < this.buffer.length) this.buffer[size] = byte;
      else this.overflowed = true;
      if (size < this.buffer.length || size < MIN_CONTENT_BYTES) this.size = size + 1;
    }
  }

  /**
   * @returns whether there is anything to report.
   * @native
   */
  private finishFrame(): boolean {
    const state = this.state;
    const size = this.size;
    this.state = State.InFrame;
    if (size === 0 && (state === State.Idle || state === State.InFrame)) return false;

    if (state !== State.InFrame || size < MIN_CONTENT_BYTES || this.crc !== CRC_RESIDUE) {
      this.status = Status.DataLoss;
    } else {
      this.status = this.overflowed ? Status.ResourceExhausted : this.parseHeader(size - CRC_BYTES);
    }
    this.size = 0;
    this.overflowed = false;
    this.crc = CRC_START;
    return true;
  }

  /** @native */
  private parseHeader(payloadEnd: number): Status {
    const buffer = this.buffer;
    const addressEnd = Math.min(payloadEnd - 1, MAX_VARINT_BYTES);
    let low = 0;
    let high = 0;
    for (let i = 0, shift = 0; i < addressEnd; i++, shift += 7) {
      const group = buffer[i] >>> 1;
      if (shift < 32) low |= group << shift;
      if (shift === 28) high = group >>> 4;
      else if (shift > 28) high |= group << (shift - 32);
      if ((buffer[i] & 1) === 0) continue;

      this.addressLow = low >>> 0;
      this.addressHigh = high >>> 0;
      this.control = buffer[i + 1];
      this.payloadStart = i + 2;
      this.payloadEnd = payloadEnd;
      return Status.Ok;
    }
    return Status.DataLoss;
  }
}
