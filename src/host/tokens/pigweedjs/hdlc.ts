// pigweedjs's `pw_hdlc`, on Purslane's codec.
import { CRC_RESIDUE, crc32 } from "../../../core/crc32.ts";
import {
  CRC_BYTES,
  ESCAPE,
  ESCAPE_XOR,
  FLAG,
  FrameDecoder,
  MIN_CONTENT_BYTES,
  uiFrame,
} from "../../../core/hdlc.ts";
import { Status } from "../../../core/status.ts";
import { MAX_FRAME_BYTES } from "../../../formats/tokens/limits.ts";

export enum FrameStatus {
  OK = "OK",
  FCS_MISMATCH = "frame check sequence failure",
  FRAMING_ERROR = "invalid flag or escape characters",
  BAD_ADDRESS = "address field too long",
  /** Not in pigweedjs, whose buffer has no bound. */
  TOO_LARGE = "frame too large",
}

export class Frame {
  /** -1 for a damaged frame, whose `control` and `data` are empty. */
  readonly address: number = -1;
  readonly control: Uint8Array = new Uint8Array();
  readonly data: Uint8Array = new Uint8Array();

  /** @param rawDecoded the unescaped bytes, from address to CRC. */
  constructor(
    readonly rawEncoded: Uint8Array,
    readonly rawDecoded: Uint8Array,
    readonly status: FrameStatus = FrameStatus.OK,
  ) {
    if (status !== FrameStatus.OK) return;
    const controlAt = rawDecoded.findIndex((byte) => (byte & 1) === 1) + 1;
    const addressBytes = rawDecoded.subarray(0, controlAt);
    this.address = addressBytes.reduceRight((address, byte) => address * 128 + (byte >> 1), 0);
    this.control = rawDecoded.subarray(controlAt, controlAt + 1);
    this.data = rawDecoded.slice(controlAt + 1, -CRC_BYTES);
  }

  ok(): boolean {
    return this.status === FrameStatus.OK;
  }
}

export class Encoder {
  uiFrame(address: number, data: Uint8Array): Uint8Array {
    if (!Number.isSafeInteger(address) || address < 0) {
      throw new RangeError(`an HDLC address is a whole number from 0, not ${address}`);
    }
    // A copy, so that the result's `buffer` is exactly the frame.
    return uiFrame(address, data).slice();
  }
}

export class Decoder {
  private readonly decoder = new FrameDecoder(new Uint8Array(MAX_FRAME_BYTES));
  /** The bytes since the last flag, with room for a frame in which each is escaped. */
  private readonly raw = new Uint8Array(2 * MAX_FRAME_BYTES);
  private rawSize = 0;
  private sawFlag = false;

  /** Yields every frame that `data` completes, damaged ones too. */
  *process(data: Uint8Array): IterableIterator<Frame> {
    for (let position = 0; position < data.length;) {
      const flag = data.indexOf(FLAG, position);
      const end = flag < 0 ? data.length : flag;
      const kept = data.subarray(
        position,
        Math.min(end, position + this.raw.length - this.rawSize),
      );
      this.raw.set(kept, this.rawSize);
      this.rawSize += kept.length;
      position = this.decoder.process(data, position, Math.min(end + 1, data.length));
      if (flag < 0) return;

      const frame = this.decoder.status === Status.Unavailable ? undefined : this.takeFrame();
      this.rawSize = 0;
      this.sawFlag = true;
      if (frame) yield frame;
    }
  }

  /** Yields the valid frames, and warns of the others on the console. */
  *processValidFrames(data: Uint8Array): IterableIterator<Frame> {
    for (const frame of this.process(data)) {
      if (frame.ok()) yield frame;
      else console.warn(`Dropped ${frame.rawEncoded.length} bytes of HDLC: ${frame.status}`);
    }
  }

  private takeFrame(): Frame {
    const raw = this.raw.slice(0, this.rawSize);
    if (this.decoder.status === Status.DataLoss && (!this.sawFlag || hasBadEscape(raw))) {
      return new Frame(raw, new Uint8Array(), FrameStatus.FRAMING_ERROR);
    }
    const size = raw.reduce((count, byte) => (byte === ESCAPE ? count : count + 1), 0);
    const decoded = this.decoder.buffer.slice(0, size);
    return new Frame(raw, decoded, statusOf(this.decoder.status, decoded));
  }
}

/** The codec calls all damage DataLoss; pigweedjs tells the kinds apart. */
function statusOf(status: Status, decoded: Uint8Array): FrameStatus {
  if (status === Status.Ok) return FrameStatus.OK;
  if (status === Status.ResourceExhausted) return FrameStatus.TOO_LARGE;
  if (decoded.length < MIN_CONTENT_BYTES) return FrameStatus.FRAMING_ERROR;
  return ~crc32(decoded) === CRC_RESIDUE ? FrameStatus.BAD_ADDRESS : FrameStatus.FCS_MISMATCH;
}

function hasBadEscape(raw: Uint8Array): boolean {
  return raw.some(
    (byte, i) => byte === ESCAPE && ![FLAG, ESCAPE].includes(raw[i + 1] ^ ESCAPE_XOR),
  );
}
