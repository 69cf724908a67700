import { test } from "uvu";
import * as assert from "uvu/assert";
import { usart1, usart2 } from "../../../src/api/device/stm32f4.ts";
import { Status } from "../../../src/core/status.ts";
import { criticalSection } from "../../../src/io/critical-section.ts";
import { busyWaitUs } from "../../../src/io/time.ts";
import { Parity } from "../../../src/io/uart/uart.ts";
import { startedChip } from "../../support/stm32f4.ts";

const NO_ERRORS = { overruns: 0, framingErrors: 0, parityErrors: 0, lostBytes: 0 };
const counting = (length) => Uint8Array.from({ length }, (_, i) => i * 7 + 0x80);

function connect(options = {}) {
  const { chip, clock } = startedChip();
  const terminal = chip.connectTerminal(2, "PA2", "PA3");
  const uart = usart2({ tx: "PA2", rx: "PA3", ...options });
  assert.is(uart.enable(), Status.Ok);
  const available = () => {
    const buffer = new Uint8Array(1024);
    return buffer.subarray(0, uart.tryReadFor(buffer, 0).size);
  };
  return { chip, clock, terminal, uart, available };
}

for (const [baudRate, parity, name, stopBits] of [
  [115200, Parity.None, "none", 1],
  [9600, Parity.Even, "even", 2],
  [921600, Parity.Odd, "odd", 1],
] as const) {
  test(`an adapter fixed at ${baudRate} baud, parity ${name}, gets all eight bits`, async () => {
    const { chip, clock, terminal, uart, available } = connect({ baudRate, parity, stopBits });
    terminal.format = { baudRate, dataBits: 8, parity: name, stopBits };
    assert.is(chip.usarts[2].format().stopBits, stopBits);
    terminal.write(counting(40));
    assert.is(uart.write(counting(40)), Status.Ok);
    await clock.advance(60);
    assert.equal([terminal.read(), terminal.errors], [counting(40), 0]);
    assert.equal([available(), uart.counters()], [counting(40), NO_ERRORS]);
  });
}

test("each port divides its own bus, and refuses a rate that is over 2% off", () => {
  startedChip();
  const slow = usart2({ tx: "PA2" });
  const fast = usart1({ tx: "PA9" });
  assert.equal([slow.achievedBaudRate(), fast.achievedBaudRate()], [115068, 115226]);
  const accepts = (uart) =>
    [600, 1200, 2_625_000, 5_250_000].map((rate) => uart.setBaudRate(rate) === Status.Ok);
  assert.equal(accepts(slow), [false, true, true, false]);
  assert.equal(accepts(fast), [false, false, true, true]);
});

test("damaged bytes are counted and dropped", async () => {
  const { clock, terminal, uart, available } = connect({ parity: Parity.Even });
  for (const [text, fault] of [["a"], ["bb", "parity"], ["c", "framing"], ["d", "break"], ["e"]]) {
    terminal.write(text, fault);
  }
  await clock.advance(2);
  assert.is(Buffer.from(available()).toString(), "ae");
  assert.equal(uart.counters(), { ...NO_ERRORS, parityErrors: 2, framingErrors: 2 });
});

test("sending does not hide a parity error", async () => {
  const { clock, terminal, uart, available } = connect({ parity: Parity.Even });
  terminal.write("a", "parity");
  criticalSection(() => {
    busyWaitUs(150);
    uart.transmitQueue.push(1);
    uart.startTransmit();
  });
  await clock.advance(1);
  assert.equal([available().length, uart.counters().parityErrors], [0, 1]);
});

test("an overrun keeps the byte in DR, is counted, and clears", async () => {
  const { clock, terminal, uart, available } = connect();
  terminal.write("abc");
  criticalSection(() => busyWaitUs(400));
  terminal.write("d");
  await clock.advance(1);
  assert.is(Buffer.from(available()).toString(), "ad");
  assert.equal(uart.counters(), { ...NO_ERRORS, overruns: 1 });
});

test("an overrun that comes between the reads of SR and DR does not leave the line raised", async () => {
  const { chip, clock, terminal, uart } = connect();
  terminal.write("ab");
  criticalSection(() => {
    busyWaitUs(100);
    chip.accessNs = 60_000;
    uart.handleInterrupt();
    chip.accessNs = 200;
    assert.equal(uart.counters(), NO_ERRORS);
  });
  await clock.advance(1);
  assert.equal([uart.counters().overruns, uart.conservativeReadAvailable()], [1, 1]);
  assert.equal(chip.pendingInterrupts(), []);
});

test("RTS holds the sender off while the buffer is full, and nothing is lost", async () => {
  const { chip, clock, terminal, uart } = connect({ rts: "PA1", receiveBufferBytes: 16 });
  assert.is(uart.setFlowControl(true), Status.Ok);
  terminal.write(counting(100));
  await clock.advance(20);
  assert.is(chip.pin("PA1").level, true);

  const buffer = new Uint8Array(100);
  assert.equal(await clock.run(uart.readExactly(buffer, 500)), { status: Status.Ok, size: 100 });
  assert.equal([buffer, uart.counters(), chip.pin("PA1").level], [counting(100), NO_ERRORS, false]);

  terminal.write(counting(17));
  await clock.advance(20);
  assert.is(uart.clearPendingReceiveBytes(), Status.Ok);
  assert.is(uart.conservativeReadAvailable(), 0);
});

test("CTS holds the transmitter", async () => {
  const { chip, clock, terminal, uart } = connect({ cts: "PA0" });
  assert.is(uart.setFlowControl(true), Status.Ok);
  assert.is(uart.write(counting(5)), Status.Ok);
  await clock.advance(5);
  assert.is(terminal.read().length, 0);
  chip.pin("PA0").connect().drive(false);
  await clock.advance(5);
  assert.equal(terminal.read(), counting(5));
  assert.is(usart1({ tx: "PA9" }).setFlowControl(true), Status.Unimplemented);
});

test("with interrupts masked, polling the handler empties the queue", () => {
  const { terminal, uart } = connect();
  criticalSection(() => {
    uart.transmitQueue.write(counting(20), 0, 20);
    uart.startTransmit();
    while (!uart.isTransmitIdle()) uart.handleInterrupt();
  });
  assert.equal(terminal.read(), counting(20));
});

test.run();
