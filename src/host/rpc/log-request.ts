// Keeps a device's pw.log.Logs.Listen going. `LogEntryReader` reads what comes of it.
import {
  DEFAULT_CHANNEL_ID,
  LISTEN_METHOD_ID,
  LOGS_SERVICE_ID,
  PacketType,
} from "../../core/rpc/packet.ts";
import { Status, statusName } from "../../core/status.ts";
import type { Link } from "../../base/link.ts";
import { isLogPacket } from "./log-entries.ts";
import { packetFrame, type RpcPacket } from "./packets.ts";

/** A device that resets forgets the call and says nothing, so silence is a reason to ask again. */
const QUIET_MS = 2000;

// One id for every request, so that each replaces the last.
const CALL = {
  channelId: DEFAULT_CHANNEL_ID,
  serviceId: LOGS_SERVICE_ID,
  methodId: LISTEN_METHOD_ID,
  callId: 1,
};

export class LogRequest {
  #timer: ReturnType<typeof setInterval> | undefined;

  /** Asks at once, so the link should be open. */
  constructor(
    private readonly link: Link,
    private readonly warn: (text: string) => void,
    private readonly quietMs: number = QUIET_MS,
  ) {
    this.#awaitSilence();
    void this.#send(PacketType.Request);
  }

  /** Give it every packet from the device. */
  notice(packet: RpcPacket): void {
    if (!isLogPacket(packet)) return;
    if (packet.type === PacketType.ServerStream) {
      if (this.#timer !== undefined) this.#awaitSilence();
    } else if (packet.type === PacketType.ServerError && packet.status === Status.NotFound) {
      this.#stop();
      this.warn(`the firmware does not serve pw.log.Logs.Listen (${statusName(packet.status)})`);
    }
  }

  close(): Promise<void> {
    this.#stop();
    return this.#send(PacketType.ClientError, Status.Cancelled);
  }

  #awaitSilence(): void {
    this.#stop();
    this.#timer = setInterval(() => void this.#send(PacketType.Request), this.quietMs);
    // A browser's timer is a number.
    this.#timer.unref?.();
  }

  #stop(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  /** An unplugged port is reported by whoever follows it, and the timer tries again. */
  #send(type: PacketType, status?: Status): Promise<void> {
    return this.link.write(packetFrame({ ...CALL, type, status })).catch(() => {});
  }
}
