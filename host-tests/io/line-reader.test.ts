import fc from "fast-check";
import { Status } from "purslane/status";
import { EmulatedBoard, FakeClock, MockUart } from "purslane/testing";
import { LineReader } from "purslane/uart";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { buildFirmware } from "../support/firmware.ts";

test("lines come whole, however their bytes arrive, and a long one costs only itself", () => {
  const line = fc.record({
    text: fc
      .array(fc.constantFrom("a", "é", "😀"), { maxLength: 6 })
      .map((parts) => parts.join("")),
    ending: fc.constantFrom("\n", "\r", "\r\n"),
  });
  const sizes = fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 1 });
  const property = fc.asyncProperty(fc.array(line), sizes, async (lines, chunkSizes) => {
    const stream = lines.map(({ text, ending }) => text + ending).join("");
    let unread = Buffer.from(stream);
    let reads = 0;
    const uart = {
      async readAtLeast(buffer: Uint8Array) {
        const size = unread.copy(buffer, 0, 0, chunkSizes[reads++ % chunkSizes.length]);
        unread = unread.subarray(size);
        return { status: size > 0 ? Status.Ok : Status.Cancelled, size };
      },
    };
    const reader = new LineReader(uart, { maxLineBytes: 8 });
    const results = [];
    for (let result; (result = await reader.readLine()).status !== Status.Cancelled;)
      results.push(result.value ?? result.status);
    const expected = stream.split(/\r\n|\r|\n/).slice(0, -1);
    assert.equal(
      results,
      expected.map((text) => (Buffer.byteLength(text) > 8 ? Status.ResourceExhausted : text)),
    );
  });
  return fc.assert(property, { seed: 15, numRuns: 300 });
});

test("the timeout is for the whole line, and loses nothing", async () => {
  const clock = new FakeClock();
  try {
    const uart = new MockUart();
    const reader = new LineReader(uart);
    assert.is((await reader.readLine()).status, Status.FailedPrecondition);
    assert.is(uart.enable(), Status.Ok);
    [..."slow\n"].forEach((character, i) =>
      clock.after(10 + 20 * i, () => uart.receive(character)),
    );
    const first = reader.readLine(45);
    assert.is((await reader.readLine()).status, Status.Unavailable);
    assert.is((await clock.run(first)).status, Status.DeadlineExceeded);
    assert.ok(Math.abs(clock.nowUs - 45_000) < 1500, `${clock.nowUs}`);
    assert.is((await clock.run(reader.readLine())).value, "slow");
    uart.receive([0x6f, 0xff, 0x0a]);
    assert.is((await clock.run(reader.readLine(0))).value, "o\ufffd");
  } finally {
    clock.restore();
  }
});

test("on the emulated Pico, a burst of lines is read at 115200 baud", async () => {
  const board = await EmulatedBoard.boot(
    await buildFirmware(`
      import { board } from "purslane/board";
      import { LineReader } from "purslane/uart";
      const lines = new LineReader(board.uart);
      console.log("ready");
      const seen: unknown[] = [];
      while (seen.length < 20) seen.push((await lines.readLine()).value?.slice(-4));
      console.log(seen.join());`),
  );
  await board.waitForLog("ready");
  const ends = Array.from({ length: 20 }, (_, i) => `°${100 + i}`);
  board.write(ends.map((end) => `$GPGGA,${"0,".repeat(28)}${end}\r\n`).join(""));
  assert.is((await board.waitForLog(/,/)).message, ends.join());
  await board.close();
});

test.run();
