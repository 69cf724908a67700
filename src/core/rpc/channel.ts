// Where a server's packets go.

import { staticAssert } from "../comptime.ts";
import { encodeFrame } from "../hdlc-encoder.ts";
import { maxEncodedFrameSize, maxSafePayloadSize, RPC_ADDRESS } from "../hdlc-format.ts";
import type { Status } from "../status.ts";
import { MAX_PACKET_OVERHEAD } from "./packet.ts";

export interface ChannelOutput {
  /** The size of the buffer that the server makes for this channel's packets. */
  readonly maxPacketBytes: number;
  /** Sends `packet[0, size)`, which is overwritten afterwards. */
  send(packet: Uint8Array, size: number): Status;
}

export interface Channel {
  /** Not 0. */
  readonly id: number;
  readonly output: ChannelOutput;
}

/** Takes whole frames, and must be done with each when it returns. A `Uart` is one. */
export interface FrameWriter {
  write(frame: Uint8Array): Status;
}

const DEFAULT_PACKET_BYTES = 256;

/** Sends each packet as one HDLC frame. */
export class HdlcChannelOutput implements ChannelOutput {
  private readonly frame: Uint8Array;

  constructor(
    private readonly writer: FrameWriter,
    readonly maxPacketBytes: number = DEFAULT_PACKET_BYTES,
    private readonly address: number = RPC_ADDRESS,
  ) {
    this.frame = new Uint8Array(maxEncodedFrameSize(maxPacketBytes));
  }

  send(packet: Uint8Array, size: number): Status {
    const end = encodeFrame(this.address, packet, size, this.frame, 0);
    return this.writer.write(this.frame.subarray(0, end));
  }
}

declare const CHECKED: unique symbol;
/** A packet size that `fixedMtu` has checked. */
export type FixedMtu = number & { readonly [CHECKED]: true };

/**
 * Fails the build unless every packet of `packetBytes` fits `mtu` bytes as a frame, even with all
 * of its bytes escaped.
 * @param packetBytes by default, the largest that does.
 * @comptime
 */
export function fixedMtu(mtu: number, packetBytes: number = maxSafePayloadSize(mtu)): FixedMtu {
  staticAssert(packetBytes > MAX_PACKET_OVERHEAD, "the MTU leaves no room for an RPC payload");
  staticAssert(maxEncodedFrameSize(packetBytes) <= mtu, "a framed RPC packet may exceed the MTU");
  return packetBytes as FixedMtu;
}

/** An `HdlcChannelOutput` whose frames never exceed a link's MTU. */
export class FixedMtuChannelOutput extends HdlcChannelOutput {
  constructor(writer: FrameWriter, mtu: FixedMtu, address: number = RPC_ADDRESS) {
    super(writer, mtu, address);
  }
}
