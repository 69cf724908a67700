import type { Listeners } from "../../base/listeners.ts";

export interface Token {
  readonly token: "setup" | "in" | "out";
  readonly address: number;
  readonly endpoint: number;
  /** What the host sends after a SETUP or OUT token. */
  readonly data?: Packet;
}

export interface Packet {
  readonly bytes: Uint8Array;
  /** 0 for DATA0, 1 for DATA1. */
  readonly toggle: number;
}

export interface Answer {
  /** "silence" if no device took the token for its own. */
  readonly handshake: "ack" | "nak" | "stall" | "silence";
  /** What the device sends after an IN token. */
  readonly data?: Packet;
  /** Called when the transaction has ended, unless a reset or an unplugging cut it short. */
  complete?(): void;
}

/** A full-speed device controller, as the cable sees it. */
export interface UsbDevicePort {
  /** Whether it pulls D+ up. */
  readonly isAttached: boolean;
  /** Hears when `isAttached` changes, and when a token that got a NAK may fare better. */
  readonly changes: Listeners<void>;
  busReset(): void;
  startOfFrame(frame: number): void;
  answer(token: Token): Answer;
}
