// pw.log.LogEntries, encoded straight from the queue of tokenized messages.

import type { ByteRing } from "../byte-ring.ts";
import type { Uint32 } from "../types.ts";
import { MAX_PACKET_OVERHEAD } from "./packet.ts";
import type { ProtoWriter } from "./proto-writer.ts";

enum Tag {
  Entries = 0x0a,
  FirstEntrySequenceId = 0x10,
}

enum EntryTag {
  Message = 0x0a,
  LineLevel = 0x10,
  Dropped = 0x30,
}

/** Before each queued message: its size in the low 13 bits, and its level above them. */
const HEADER_BYTES = 2;
const SIZE_BITS = 13;
/** Two tags with their lengths, and the level. */
const ENTRY_OVERHEAD = 8;
const SEQUENCE_ID_BYTES = 6;
/** What the packet's own fields still need; the payload's tag and first length byte are written. */
const RESERVED_BYTES = MAX_PACKET_OVERHEAD - 2 + SEQUENCE_ID_BYTES;

export class LogEntryEncoder {
  sequenceId: Uint32 = 0;
  readonly queue: ByteRing;

  constructor(queue: ByteRing) {
    this.queue = queue;
  }

  /**
   * Takes as many messages as fit the packet, and at least one.
   * @native
   */
  encode(writer: ProtoWriter): void {
    const queue = this.queue;
    const firstId = this.sequenceId;
    const start = writer.position;
    while (queue.size() > 0) {
      const header = this.peek(0) | (this.peek(1) << 8);
      const size = header & ((1 << SIZE_BITS) - 1);
      const fits = size + ENTRY_OVERHEAD <= writer.bytes.length - writer.position - RESERVED_BYTES;
      if (!fits && writer.position > start) break;
      queue.consume(HEADER_BYTES);
      const entry = writer.openLength(Tag.Entries);
      if (fits) {
        writer.varint(EntryTag.Message, size, 0);
        writer.position += queue.read(writer.bytes, writer.position, writer.position + size);
        writer.varint(EntryTag.LineLevel, header >> SIZE_BITS, 0);
        this.sequenceId = (this.sequenceId + 1) >>> 0;
      } else {
        // No packet of this channel could hold it.
        queue.consume(size);
        writer.varint(EntryTag.Dropped, 1, 0);
      }
      writer.closeLength(entry);
      if (!fits) break;
    }
    if (firstId !== 0) writer.varint(Tag.FirstEntrySequenceId, firstId, 0);
  }

  /** @native */
  private peek(offset: number): number {
    const bytes = this.queue.bytes;
    return bytes[(this.queue.readIndex() + offset) & (bytes.length - 1)];
  }
}
