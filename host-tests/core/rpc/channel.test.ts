import assert from "node:assert/strict";
import { test } from "uvu";
import { uiFrame } from "../../../src/core/hdlc.ts";
import { ByteRing } from "../../../src/core/byte-ring.ts";
import {
  fixedMtu,
  FixedMtuChannelOutput,
  HdlcChannelOutput,
} from "../../../src/core/rpc/channel.ts";
import { FrameReceiver } from "../../../src/core/rpc/frame-receiver.ts";
import { Status } from "../../../src/core/status.ts";

function recorder(status = Status.Ok) {
  const frames = [];
  return { frames, write: (frame) => (frames.push(frame.slice()), status) };
}

test("a packet is one frame at address 82, and the writer's status comes back", () => {
  const writer = recorder(Status.Unavailable);
  assert.equal(
    new HdlcChannelOutput(writer).send(Uint8Array.of(1, 0x7e, 3), 2),
    Status.Unavailable,
  );
  assert.deepEqual(writer.frames, [uiFrame(82, Uint8Array.of(1, 0x7e))]);
});

test("a fixed MTU holds the largest packet with every byte escaped", () => {
  const writer = recorder();
  const output = new FixedMtuChannelOutput(writer, fixedMtu(512), 123);
  assert.equal(output.maxPacketBytes, 240);
  const packet = new Uint8Array(240).fill(0x7e);
  assert.equal(output.send(packet, packet.length), Status.Ok);
  assert.deepEqual(writer.frames, [uiFrame(123, packet)]);
  assert.ok(writer.frames[0].length <= 512);
});

test("sizes that cannot work are refused", () => {
  assert.equal(fixedMtu(512, 240), 240);
  assert.throws(() => fixedMtu(512, 241), /may exceed the MTU/);
  assert.throws(() => fixedMtu(64), /no room for an RPC payload/);
});

test("the receiver finds frames across the ring's end, and counts all else", () => {
  const good = uiFrame(82, Uint8Array.of(1, 2, 3));
  const damaged = good.with(4, 9);
  const others = [damaged, uiFrame(82, new Uint8Array(20)), uiFrame(1, Uint8Array.of(1))];
  const receiver = new FrameReceiver(new Uint8Array(16));
  const queue = new ByteRing(128);
  for (let round = 1; round <= 10; round++) {
    for (const frame of [...others, good, good]) queue.write(frame, 0, frame.length);
    for (const expected of [true, true, false]) {
      assert.equal(receiver.next(queue), expected);
      if (expected) assert.deepEqual(receiver.decoder.payload(), Uint8Array.of(1, 2, 3));
    }
    const { damagedFrames, oversizedFrames, misaddressedFrames } = receiver;
    assert.deepEqual([damagedFrames, oversizedFrames, misaddressedFrames], [round, round, round]);
  }
});

test.run();
