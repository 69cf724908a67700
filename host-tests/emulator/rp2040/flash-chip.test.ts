import { test } from "uvu";
import * as assert from "uvu/assert";
import { FlashChip } from "../../../src/emulator/rp2040/flash-chip.ts";
import { NS_PER_MS, Scheduler } from "../../../src/emulator/scheduler.ts";
import { trips } from "../support/registers.ts";

function start() {
  const scheduler = new Scheduler();
  const chip = new FlashChip(scheduler);
  function send(...bytes: number[]) {
    const replies = bytes.map((byte) => chip.exchange(byte));
    chip.deselect();
    return replies.at(-1);
  }
  const wait = (ms: number) => scheduler.advanceTo(scheduler.nowNs + ms * NS_PER_MS);
  return { chip, send, wait };
}

test("programming only clears bits, and an erase sets one sector's, each in its time", () => {
  const { chip, send, wait } = start();
  chip.content.fill(0x0f, 0x0fff, 0x2001);
  send(0x06);
  send(0x02, 0x00, 0x10, 0x01, 0x3c);
  wait(0.4);
  assert.equal([...chip.content.subarray(0x1000, 0x1003)], [0x0f, 0x0c, 0x0f]);
  send(0x06);
  send(0x20, 0x00, 0x12, 0x34);
  wait(44);
  assert.is(send(0x05, 0), 1);
  wait(1);
  assert.is(send(0x05, 0), 0);
  const edges = [0x0fff, 0x1000, 0x1fff, 0x2000].map((offset) => chip.content[offset]);
  assert.equal(edges, [0x0f, 0xff, 0xff, 0x0f]);
});

test("a power cut leaves an erase half done", () => {
  const { chip, send, wait } = start();
  chip.content.fill(0, 0, 4096);
  send(0x06);
  send(0x20, 0, 0, 0);
  wait(20);
  chip.powerOn();
  wait(100);
  const sector = chip.content.subarray(0, 4096);
  assert.ok(sector.some((byte) => byte !== 0) && sector.some((byte) => byte !== 0xff));
});

test("what the chip would ignore or wrap is refused", async () => {
  await trips("bad-sequence", /20h without 06h/, () => start().send(0x20, 0, 0, 0));
  const wrapping = start();
  wrapping.send(0x06);
  await trips("bad-sequence", /end of the page/, () => wrapping.send(0x02, 0, 0, 0xff, 1, 2));
  const busy = start();
  busy.send(0x06);
  busy.send(0x20, 0, 0, 0);
  await trips("bad-sequence", /06h while it is busy/, () => busy.send(0x06));
});

test.run();
