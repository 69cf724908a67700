import type { Status } from "../../core/status.ts";
import type { Address } from "./address.ts";
import type { Initiator } from "./initiator.ts";
import type { Message } from "./message.ts";

/** An initiator bound to one target. */
export class Device {
  constructor(
    readonly initiator: Initiator,
    /** May be changed, for a part that takes a new address. */
    public address: Address,
  ) {}

  /** Each message keeps its own address. */
  transferFor(messages: readonly Message[], timeoutMs: number): Status {
    return this.initiator.transferFor(messages, timeoutMs);
  }

  writeReadFor(bytes: Uint8Array, buffer: Uint8Array, timeoutMs: number): Status {
    return this.initiator.writeReadFor(this.address, bytes, buffer, timeoutMs);
  }

  writeFor(bytes: Uint8Array, timeoutMs: number): Status {
    return this.initiator.writeFor(this.address, bytes, timeoutMs);
  }

  readFor(buffer: Uint8Array, timeoutMs: number): Status {
    return this.initiator.readFor(this.address, buffer, timeoutMs);
  }

  probeFor(timeoutMs: number): Status {
    return this.initiator.probeDeviceFor(this.address, timeoutMs);
  }
}
