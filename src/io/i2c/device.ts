import type { Status } from "../../core/status.ts";
import type { Float } from "../../core/types.ts";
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
  transferFor(messages: readonly Message[], timeoutMs: Float): Status {
    return this.initiator.transferFor(messages, timeoutMs);
  }

  /** @native */
  writeReadFor(bytes: Uint8Array, buffer: Uint8Array, timeoutMs: Float): Status {
    return this.initiator.writeReadFor(this.address, bytes, buffer, timeoutMs);
  }

  /** @native */
  writeFor(bytes: Uint8Array, timeoutMs: Float): Status {
    return this.initiator.writeFor(this.address, bytes, timeoutMs);
  }

  /** @native */
  readFor(buffer: Uint8Array, timeoutMs: Float): Status {
    return this.initiator.readFor(this.address, buffer, timeoutMs);
  }

  /** @native */
  probeFor(timeoutMs: Float): Status {
    return this.initiator.probeDeviceFor(this.address, timeoutMs);
  }

  transferAsync(messages: readonly Message[], timeoutMs: number): Promise<Status> {
    return this.initiator.transferAsync(messages, timeoutMs);
  }

  writeReadAsync(bytes: Uint8Array, buffer: Uint8Array, timeoutMs: number): Promise<Status> {
    return this.initiator.writeReadAsync(this.address, bytes, buffer, timeoutMs);
  }

  writeAsync(bytes: Uint8Array, timeoutMs: number): Promise<Status> {
    return this.initiator.writeAsync(this.address, bytes, timeoutMs);
  }

  readAsync(buffer: Uint8Array, timeoutMs: number): Promise<Status> {
    return this.initiator.readAsync(this.address, buffer, timeoutMs);
  }
}
