import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  FakeClock,
  MockSysIo,
  MockUart,
  type MockUartOptions,
} from "../../src/api/host/testing.ts";
import { Status } from "../../src/core/status.ts";
import { Signal } from "../../src/io/signal.ts";

let clock: FakeClock;
test.before.each(() => void (clock = new FakeClock()));
test.after.each(() => clock.restore());

function enabled(options?: MockUartOptions) {
  const uart = new MockUart(options);
  assert.is(uart.enable(), Status.Ok);
  return uart;
}

test("each kind of loss has its own counter, and damaged bytes are not delivered", () => {
  const uart = enabled({ receiveBufferBytes: 4 });
  for (const error of ["overrun", "framing", "framing", "parity", "parity", "parity"])
    uart.receiveError(error);
  uart.receive("abcdefgh");
  assert.equal(uart.counters(), { overruns: 1, framingErrors: 2, parityErrors: 3, lostBytes: 4 });
  const buffer = new Uint8Array(4);
  assert.is(uart.read(buffer), Status.Ok);
  assert.is(Buffer.from(buffer).toString(), "abcd");
});

test("a rate is refused when the divider misses it by over 2%", () => {
  const uart = enabled();
  assert.is(uart.setBaudRate(10_200_000), Status.Ok);
  assert.is(uart.achievedBaudRate(), 10_000_000);
  for (const rate of [10_210_000, 9600.5, -1, NaN])
    assert.is(uart.setBaudRate(rate), Status.InvalidArgument);
  assert.is(new MockUart({ baudRate: 0 }).enable(), Status.InvalidArgument);
  assert.is(uart.setFlowControl(true), Status.Unimplemented);
});

test("a blocking read sees bytes that come while it waits", () => {
  const uart = enabled();
  clock.after(30, () => uart.receive([7]));
  const buffer = new Uint8Array(1);
  assert.is(uart.read(buffer), Status.Ok);
  assert.equal([buffer[0], Math.floor(clock.nowUs / 1000)], [7, 30]);
});

test("a stalled transmitter ends write, flush and disable", () => {
  const uart = enabled({ transmitBufferBytes: 8 });
  uart.holdOutput(true);
  assert.is(uart.write(new Uint8Array(9)), Status.DeadlineExceeded);
  assert.is(uart.flushOutput(), Status.DeadlineExceeded);
  assert.is(uart.disable(), Status.DeadlineExceeded);
  assert.is(Math.floor(clock.nowUs / 1e6), 3);
});

test("a slow write is not taken for a stalled one", () => {
  const uart = enabled({ pacedBy: clock, baudRate: 300, transmitBufferBytes: 8 });
  assert.is(uart.write(new Uint8Array(150)), Status.Ok);
  assert.is(uart.disable(), Status.Ok);
  assert.is(uart.takeSent().length, 150);
});

test("a short write waits for room for all of it, so that a log cannot split it", async () => {
  const uart = enabled({ transmitBufferBytes: 8 });
  uart.holdOutput(true);
  assert.is(uart.write(Buffer.from("123456")), Status.Ok);
  const write = uart.writeAsync(Buffer.from("abcd"));
  uart.transmitQueue.push("L".charCodeAt(0));
  uart.holdOutput(false);
  assert.equal(await clock.run(write), { status: Status.Ok, size: 4 });
  assert.is(uart.takeSentText(), "123456Labcd");
});

test("pending writes and flushes time out, and hold the baud rate", async () => {
  const uart = enabled({ transmitBufferBytes: 8 });
  uart.holdOutput(true);
  const write = uart.writeAsync(new Uint8Array(20), 5);
  assert.is(uart.setBaudRate(9600), Status.FailedPrecondition);
  assert.equal(await clock.run(write), { status: Status.DeadlineExceeded, size: 8 });
  assert.is(await clock.run(uart.flushOutputAsync(5)), Status.DeadlineExceeded);
});

test("the timeout of a finished read does not end the next", async () => {
  const uart = enabled();
  uart.receive([1]);
  await uart.readExactly(new Uint8Array(1), 5);
  const second = uart.readExactly(new Uint8Array(1));
  clock.after(50, () => uart.receive([2]));
  assert.equal(await clock.run(second), { status: Status.Ok, size: 1 });
});

test("a stream survives any buffer sizes and any way of cutting it up", async () => {
  const capacity = fc.constantFrom(1, 2, 16, 256);
  const chunks = fc.array(fc.uint8Array({ maxLength: 40 }), { maxLength: 5 });
  const property = fc.asyncProperty(
    capacity,
    capacity,
    chunks,
    fc.integer({ min: 1, max: 9 }),
    async (rx, tx, writes, readSize) => {
      const uart = enabled({
        pacedBy: clock,
        loopback: true,
        receiveBufferBytes: rx,
        transmitBufferBytes: tx,
      });
      const sent = writes.flatMap((bytes) => [...bytes]);
      const received: number[] = [];
      const writer = async () => {
        for (const bytes of writes) assert.is((await uart.writeAsync(bytes)).status, Status.Ok);
      };
      const reader = async () => {
        const buffer = new Uint8Array(readSize);
        while (received.length < sent.length)
          received.push(...buffer.subarray(0, (await uart.readAtLeast(buffer, 1)).size));
      };
      await clock.run(Promise.all([writer(), reader()]));
      assert.equal(received, sent);
      void uart.disable();
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test("a watcher hears of the end of a frame and of a half-full queue", async () => {
  const uart = enabled();
  const signal = new Signal();
  const sizes: number[] = [];
  signal.listen(() => sizes.push(uart.receiveQueue.size()));
  uart.watchReceived(signal);
  const half = uart.receiveQueue.bytes.length / 2;
  for (const text of ["ab~", "~cd", "~", "e".repeat(half - 8), "f"]) {
    uart.receive(text);
    await clock.advance(1);
  }
  assert.equal(sizes, [3, 7, half]);
});

test("sys_io reports how far it got when its source ends", () => {
  const io = new MockSysIo();
  io.uart.receive("ab");
  assert.equal(io.readBytes(new Uint8Array(3)), { status: Status.ResourceExhausted, size: 2 });
  assert.equal(io.readByte(), { status: Status.ResourceExhausted });
  assert.equal(io.writeLine("€😀"), { status: Status.Ok, size: 9 });
  assert.is(io.uart.takeSentText(), "€😀\r\n");
});

test.run();
