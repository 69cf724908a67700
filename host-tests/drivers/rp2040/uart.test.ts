import { test } from "uvu";
import * as assert from "uvu/assert";
import { digitalOut, uart0, uart1 } from "../../../src/api/device/rp2040.ts";
import { Status } from "../../../src/core/status.ts";
import { criticalSection } from "../../../src/io/critical-section.ts";
import { UartSysIo } from "../../../src/io/sys-io.ts";
import { Parity } from "../../../src/io/uart/uart.ts";
import { pattern } from "../../../src/contracts/checks.ts";
import { idleLineContract } from "../../../src/contracts/idle-line-contract.ts";
import { sysIoContract } from "../../../src/contracts/sys-io-contract.ts";
import { uartContract } from "../../../src/contracts/uart-contract.ts";
import { startModel } from "./model.ts";

const PINS = { tx: 8, rx: 9 } as const;
const NO_ERRORS = { overruns: 0, framingErrors: 0, parityErrors: 0, lostBytes: 0 };

function start(options = {}) {
  const model = startModel();
  const terminal = model.pico.uart({ ...PINS, rts: options.rts });
  const uart = uart1({ ...PINS, ...options });
  assert.is(uart.enable(), Status.Ok);
  return { ...model, terminal, uart };
}

function readAll(uart) {
  const buffer = new Uint8Array(1024);
  return buffer.slice(0, uart.tryReadFor(buffer, 0).size);
}

test("UART0 keeps the uart and sys_io contracts", async () => {
  const { pico, assertKept } = startModel();
  pico.connectPins(12, 13);
  const uart = uart0({ tx: 12, rx: 13 });
  await assertKept(uartContract(uart), 90);
  assert.is(uart.enable(), Status.Ok);
  await assertKept(sysIoContract(new UartSysIo(uart)), 15);
  assert.is(uart.disable(), Status.Ok);
  await assertKept(idleLineContract(uart), 25);
});

test("the achieved rate is the divider's, and one too far off is refused", () => {
  const { uart, pico } = start();
  for (const [asked, achieved] of [
    [115200, 115207],
    [921600, 920810],
    [120, 120],
    [7_900_000, 7_812_500],
  ]) {
    assert.is(uart.setBaudRate(asked), Status.Ok);
    assert.is(uart.achievedBaudRate(), achieved);
    assert.is(Math.round(pico.chip.uarts[1].format.baudRate), achieved);
  }
  assert.is(uart.setBaudRate(110), Status.InvalidArgument);
  assert.is(uart.setBaudRate(8_000_000), Status.InvalidArgument);
});

test("parity and stop bits reach the wire", () => {
  for (const [parity, name] of [
    [Parity.Even, "even"],
    [Parity.Odd, "odd"],
  ]) {
    const { pico } = start({ parity, stopBits: 2 });
    const { format } = pico.chip.uarts[1];
    assert.equal([format.dataBits, format.parity, format.stopBits], [8, name, 2]);
  }
});

test("damaged bytes are counted by cause and left out", async () => {
  const { uart, terminal, clock } = start({ parity: Parity.Even });
  terminal.write("a");
  terminal.write("xx", "framing");
  terminal.write("b");
  terminal.write("yyy", "parity");
  terminal.write("z", "break");
  terminal.write("c");
  await clock.advance(5);
  assert.is(Buffer.from(readAll(uart)).toString(), "abc");
  assert.equal(uart.counters(), { ...NO_ERRORS, framingErrors: 3, parityErrors: 3 });
});

test("an overrun while interrupts are masked is counted", async () => {
  const { uart, terminal, clock, pico } = start();
  terminal.write(pattern(40, 0));
  criticalSection(() => pico.advance(5000));
  terminal.write("!");
  await clock.advance(2);
  assert.equal([...readAll(uart)], [...pattern(32, 0), 0x21]);
  assert.equal(uart.counters(), { ...NO_ERRORS, overruns: 1 });
});

test("TX stays idle through a change of rate and a disable", () => {
  const { pico } = startModel();
  const uart = uart1(PINS);
  assert.is(uart.enable(), Status.Ok);
  let edges = 0;
  pico.pin(PINS.tx).onChange(() => edges++);
  assert.equal([uart.setBaudRate(9600), uart.disable()], [Status.Ok, Status.Ok]);
  assert.equal([edges, pico.readPin(PINS.tx)], [0, true]);
});

test("a disabled port's registers are left alone by the log path", () => {
  const { uart, terminal, pico } = start();
  assert.is(uart.disable(), Status.Ok);
  uart.transmitQueue.push(0x41);
  uart.startTransmit();
  uart.handleInterrupt();
  assert.ok(uart.isTransmitIdle());
  assert.is(uart.enable(), Status.Ok);
  pico.advance(200);
  assert.equal([...terminal.read()], [0x41]);
});

test("a port may only send", () => {
  const { pico } = startModel();
  const terminal = pico.uart(PINS);
  const uart = uart1({ tx: PINS.tx });
  assert.equal([uart.enable(), uart.write(pattern(50, 0)), uart.flushOutput()], [0, 0, 0]);
  assert.equal(terminal.read(), pattern(50, 0));
  assert.is(uart.setFlowControl(true), Status.Unimplemented);
});

test("RTS holds the sender off while the buffer is full, so nothing is lost", async () => {
  const { uart, terminal, clock, pico } = start({ rts: 11, receiveBufferBytes: 64 });
  assert.is(uart.setFlowControl(true), Status.Ok);
  const received = new Uint8Array(600);
  for (const read of [
    () => clock.run(uart.readExactly(received, 200)),
    () => uart.tryReadFor(received, 200),
  ]) {
    terminal.write(pattern(600, 1));
    await clock.advance(30);
    assert.ok(pico.readPin(11));
    assert.equal(await read(), { status: Status.Ok, size: 600 });
    assert.equal(received, pattern(600, 1));
    received.fill(0);
  }

  terminal.write(pattern(70, 2));
  await clock.advance(30);
  assert.is(uart.clearPendingReceiveBytes(), Status.Ok);
  assert.is(uart.conservativeReadAvailable(), 0);
  assert.equal(uart.counters(), NO_ERRORS);
});

test("nothing is sent while CTS is high", async () => {
  const { uart, terminal, clock, pico } = start({ cts: 10 });
  assert.is(uart.setFlowControl(true), Status.Ok);
  assert.is(uart.write(pattern(100, 0)), Status.Ok);
  await clock.advance(20);
  assert.is(terminal.read().length, 0);
  pico.drivePin(10, false);
  await clock.advance(20);
  assert.equal(terminal.read(), pattern(100, 0));
});

test("a pin or a port that is in use is refused by name", () => {
  const { logs } = start();
  assert.is(digitalOut(9).enable(), Status.AlreadyExists);
  assert.is(uart1({ tx: 4, rx: 5 }).enable(), Status.AlreadyExists);
  assert.equal(logs.messages(), [
    "a digital line cannot have GP9: UART1 on GP8/GP9 is using it",
    "UART1 on GP4/GP5 cannot have UART1: UART1 on GP8/GP9 is using it",
  ]);
});

test.run();
