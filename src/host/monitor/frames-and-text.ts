// The monitor's first step, for programs that give the frames a meaning of their own.
import type { DamageEvent } from "../../formats/records.ts";
import { Splitter } from "./splitter.ts";

export interface FrameEvent {
  event: "frame";
  /** Exact below 2^53. */
  address: number;
  control: number;
  payload: Uint8Array;
}

export type StreamPiece = FrameEvent | { event: "text"; text: string } | DamageEvent;

/** Separates the HDLC frames in a stream from the lines of text, and the damage, between them. */
export class FrameAndTextDecoder {
  private readonly pieces: StreamPiece[] = [];
  private readonly splitter = new Splitter({
    onFrame: (frame) => {
      const [address, payload] = [frame.address(), frame.payload().slice()];
      this.pieces.push({ event: "frame", address, control: frame.control, payload });
    },
    onLine: (text) => this.pieces.push({ event: "text", text }),
    onDamage: (damage) => this.pieces.push(damage),
  });

  /** Text that has no line end yet, such as a prompt. It is given again once it is complete. */
  get unfinishedText(): string {
    return this.splitter.unfinishedText();
  }

  /** What these bytes complete, in order. */
  process(bytes: Uint8Array): StreamPiece[] {
    this.splitter.push(bytes);
    return this.pieces.splice(0);
  }

  /** What is left over. The next byte begins a new stream. */
  end(): StreamPiece[] {
    this.splitter.end(false);
    return this.pieces.splice(0);
  }
}
