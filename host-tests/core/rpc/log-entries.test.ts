import assert from "node:assert/strict";
import fc from "fast-check";
import { test } from "uvu";
import { ByteRing } from "../../../src/core/byte-ring.ts";
import { LogEntryEncoder } from "../../../src/core/rpc/log-entries.ts";
import { beginPacket, endPacket, PacketType } from "../../../src/core/rpc/packet.ts";
import { ProtoWriter } from "../../../src/core/rpc/proto-writer.ts";
import { MAX_LOG_MESSAGE_BYTES } from "../../../src/engines/shared/log-output.ts";
import { LogsClient } from "../../../src/host/rpc/logs.pb.ts";
import { decodeMessage } from "../../../src/host/rpc/messages.ts";
import { methodsOf } from "../../../src/host/rpc/methods.ts";
import { decodePacket } from "../../../src/host/rpc/packets.ts";

const [{ response }] = methodsOf(LogsClient);
const MOST = 2 ** 32 - 1;

/** Queues the logs as the tap does, and reads the packets with protobufjs. */
function send(logs, packetBytes, firstId = 0) {
  const queue = new ByteRing(8192);
  queue.commit(8191);
  queue.clear();
  for (const { message, lineLevel } of logs) {
    queue.push(message.length);
    queue.push((message.length >> 8) | (lineLevel << 5));
    queue.write(message, 0, message.length);
  }
  const encoder = Object.assign(new LogEntryEncoder(queue), { sequenceId: firstId });
  const writer = new ProtoWriter(new Uint8Array(packetBytes));
  const batches = [];
  while (queue.size() > 0) {
    beginPacket(writer);
    encoder.encode(writer);
    const size = endPacket(writer, PacketType.ServerStream, MOST, MOST, MOST, MOST, 0);
    assert.ok(size > 0);
    batches.push(decodeMessage(response, decodePacket(writer.bytes.subarray(0, size)).payload));
  }
  return batches;
}

test("every log arrives in order, or a notice does where no packet could hold it", () => {
  const log = fc.record({
    message: fc.uint8Array({ minLength: 4, maxLength: MAX_LOG_MESSAGE_BYTES, size: "max" }),
    lineLevel: fc.integer({ min: 1, max: 7 }),
  });
  const packetBytes = fc.integer({ min: 64, max: 600 });
  const property = fc.property(fc.array(log), packetBytes, (logs, bytes) => {
    let expectedId = MOST - 2;
    const batches = send(logs, bytes, expectedId);
    for (const { firstEntrySequenceId, entries } of batches) {
      assert.equal(firstEntrySequenceId, expectedId);
      expectedId = (expectedId + entries.filter(({ dropped }) => !dropped).length) >>> 0;
    }
    const entries = batches.flatMap((batch) => batch.entries);
    assert.equal(entries.length, logs.length);
    for (const [index, { message, lineLevel, dropped }] of entries.entries()) {
      if (dropped) assert.ok(dropped === 1 && logs[index].message.length > bytes - 44);
      else assert.deepEqual({ message, lineLevel }, { ...logs[index] });
    }
  });
  fc.assert(property, { seed: 82, numRuns: 200 });
});

test("the default MTU holds the longest log, and short logs share a packet", () => {
  const longest = { message: new Uint8Array(MAX_LOG_MESSAGE_BYTES), lineLevel: 2 };
  assert.equal(send([longest], 496)[0].entries[0].dropped, 0);
  assert.equal(send(Array(20).fill({ message: new Uint8Array(10), lineLevel: 2 }), 496).length, 1);
});

test.run();
