// Reads the packets of pw.log.Logs.Listen, whoever asked for them.
import { LISTEN_METHOD_ID, LOGS_SERVICE_ID, PacketType } from "../../core/rpc/packet.ts";
import { ProtoReader } from "../../core/rpc/proto-reader.ts";
import { levelOfNumber, type DroppedEvent, type LogRecord } from "../../formats/records.ts";
import type { Detokenizer } from "../tokens/detokenizer.ts";
import { decodeLogEntries, type LogEntry } from "./logs.pb.ts";
import type { RpcPacket } from "./packets.ts";

export interface LogEntrySink {
  readonly detokenizer: Detokenizer;
  /** @param details what the entry says beside its message. */
  onLog(message: Uint8Array, details: Partial<LogRecord>): void;
  onDropped(event: DroppedEvent): void;
}

export function isLogPacket({ serviceId, methodId }: RpcPacket): boolean {
  return serviceId === LOGS_SERVICE_ID && methodId === LISTEN_METHOD_ID;
}

export class LogEntryReader {
  #expectedId = 0;
  #ticks: bigint | undefined;

  constructor(private readonly sink: LogEntrySink) {}

  /** @returns false if the packet holds no logs. */
  takePacket(packet: RpcPacket): boolean {
    const holdsLogs = isLogPacket(packet) && packet.type === PacketType.ServerStream;
    return holdsLogs && this.takeEntries(packet.payload);
  }

  /** @returns false if the bytes are no LogEntries. */
  takeEntries(bytes: Uint8Array): boolean {
    const reader = new ProtoReader(bytes);
    reader.open(0, bytes.length);
    const { entries, firstEntrySequenceId } = decodeLogEntries(reader);
    if (reader.failed) return false;

    // Below zero, the device or the stream has started again.
    const gap = firstEntrySequenceId - this.#expectedId;
    if (gap !== 0) this.#ticks = undefined;
    if (gap > 0)
      this.#drop(gap, this.#expectedId > 0 ? "loss at transport" : "source not connected");
    this.#expectedId = firstEntrySequenceId + entries.filter(({ dropped }) => !dropped).length;

    for (const [index, entry] of entries.entries()) {
      const { dropped, message = new Uint8Array() } = entry;
      if (dropped === 0) this.sink.onLog(message, this.#details(entry));
      // A device that failed to send a packet says so next, and the gap has told of that already.
      else if (index > 0 || gap < dropped) {
        this.#drop(dropped, this.#text(message).toLowerCase() || "enqueue failure at source");
      }
    }
    return true;
  }

  #drop(count: number, reason: string): void {
    this.sink.onDropped({ event: "dropped", count, reason });
  }

  #text(bytes: Uint8Array): string {
    return this.sink.detokenizer.decodeOptionallyTokenized(bytes);
  }

  #details(entry: LogEntry): Partial<LogRecord> {
    const level = levelOfNumber(entry.lineLevel & 7);
    const line = entry.lineLevel >>> 3;
    const [module, file, thread] = [entry.module, entry.file, entry.thread].map((bytes) =>
      this.#text(bytes),
    );
    const fields = {
      ...(thread && { thread }),
      ...(entry.flags > 0 && { flags: String(entry.flags) }),
      ...this.#time(entry),
    };
    return {
      ...(level && { level }),
      ...(module && { module }),
      ...(file && { file }),
      ...(line > 0 && { line }),
      ...(Object.keys(fields).length > 0 && { fields }),
    };
  }

  /** Each project chooses the length of its tick, so this cannot be a `timeUs`. */
  #time({ timestamp, timeSinceLastEntry }: LogEntry): Record<string, string> {
    if (timestamp !== undefined) this.#ticks = timestamp;
    else if (timeSinceLastEntry === undefined) return {};
    else if (this.#ticks !== undefined) this.#ticks += timeSinceLastEntry;
    return { ticks: this.#ticks === undefined ? `+${timeSinceLastEntry}` : String(this.#ticks) };
  }
}
