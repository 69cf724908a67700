import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  CLEAR,
  gpioCtrl,
  pad,
  runningPico,
  startUart,
  trips,
  uartRegisters,
} from "../support/registers.ts";

const BYTE_US = 86.8;
const [BUSY, RXFE, TXFF] = [1 << 3, 1 << 4, 1 << 5];
const [RX, TX, RT] = [1 << 4, 1 << 5, 1 << 6];
const counting = (length) => Array.from({ length }, (_, i) => i);

function setUp(options = {}, picoOptions = {}) {
  const pico = runningPico(picoOptions);
  return { pico, uart: startUart(pico, options) };
}

function drain(uart) {
  const characters = [];
  while (!(uart.FR & RXFE)) characters.push(uart.DR);
  return characters;
}

test("bytes leave at the baud rate, from a FIFO of 32 and a shift register", async () => {
  const { pico, uart } = setUp();
  for (const byte of counting(33)) uart.DR = byte;
  assert.ok(uart.FR & TXFF);
  await trips("fifo-overflow", /written while full/, () => (uart.DR = 0));
  pico.advance(32.5 * BYTE_US);
  assert.equal([[...pico.console.read()], uart.FR & BUSY], [counting(32), BUSY]);
  pico.advance(0.5 * BYTE_US);
  assert.equal([[...pico.console.read()], uart.FR & BUSY], [[32], 0]);
});

test("a disabled UART keeps its bytes", () => {
  const { pico, uart } = setUp();
  Object.assign(uart, { CR: 0, DR: 65 });
  pico.advance(1000);
  assert.is(pico.console.read().length, 0);
  uart.CR = 0x301;
  pico.advance(100);
  assert.equal([...pico.console.read()], [65]);
});

test("the transmit interrupt comes only from falling through the trigger level", () => {
  const { pico, uart } = setUp();
  uart.IMSC = TX;
  for (const byte of counting(10)) uart.DR = byte;
  pico.advance(2000);
  assert.equal(pico.pendingInterrupts(), []);
  for (const byte of counting(20)) uart.DR = byte;
  pico.advance(2.5 * BYTE_US);
  assert.equal(pico.pendingInterrupts(), []);
  pico.advance(BYTE_US);
  assert.equal(pico.pendingInterrupts(), [20]);
  uart.ICR = TX;
  assert.equal(pico.pendingInterrupts(), []);
});

test("a short tail raises only the timeout, 32 bits later", () => {
  const { pico, uart } = setUp();
  pico.console.write(Uint8Array.from(counting(15)));
  pico.advance(18 * BYTE_US);
  assert.is(uart.RIS, 0);
  pico.advance(0.3 * BYTE_US);
  assert.is(uart.RIS, RT);
  pico.console.write("x");
  pico.advance(BYTE_US);
  assert.is(uart.RIS, RT | RX);
  assert.equal([uart.DR, uart.RIS, drain(uart).length, uart.RIS], [0, RT, 15, 0]);
});

test("an overrun keeps the FIFO, and flags the next character that fits", () => {
  const { pico, uart } = setUp();
  pico.console.write(Uint8Array.from(counting(35)));
  pico.advance(35 * BYTE_US);
  assert.equal([uart.RSR, uart.RIS >> 10, pico.chip.uarts[0].overruns], [8, 1, 3]);
  assert.equal(drain(uart), counting(32));
  pico.console.write("AB");
  pico.advance(2 * BYTE_US);
  assert.equal(drain(uart), [0x841, 0x42]);
});

test("framing, parity and break errors ride with their characters", () => {
  const { pico, uart } = setUp({ lineControl: 0x76 });
  for (const fault of ["framing", "parity", "break", undefined]) pico.console.write("A", fault);
  pico.advance(10 * BYTE_US);
  assert.equal(drain(uart), [0x141, 0x241, 0x500, 0x41]);
  assert.is((uart.RIS >> 7) & 7, 7);
});

test("a console at a fixed rate reads a near rate, and garbles a far one", () => {
  const received = (baudRate) => {
    const { pico, uart } = setUp({}, { baudRate });
    for (const byte of Buffer.from("hello")) uart.DR = byte;
    pico.advance(2000);
    return [Buffer.from(pico.console.read()).toString() === "hello", pico.console.errors > 0];
  };
  assert.equal(received(117_000), [true, false]);
  assert.equal(received(150_000), [false, true]);
});

test("any bytes cross a wire between the two ports, in any format", () => {
  const format = fc.record({
    bits: fc.integer({ min: 5, max: 8 }),
    flags: fc.nat(7),
    stick: fc.nat(1),
  });
  const property = fc.property(format, fc.uint8Array({ maxLength: 32 }), (f, bytes) => {
    const lineControl = (f.stick << 7) | ((f.bits - 5) << 5) | 0x10 | (f.flags << 1);
    const { pico, uart } = setUp({ lineControl, ibrd: 8 });
    const other = startUart(pico, { port: 1, lineControl, ibrd: 8 });
    pico.connectPins(8, 1);
    for (const byte of bytes) other.DR = byte;
    pico.advance(500);
    assert.equal(
      drain(uart),
      [...bytes].map((byte) => byte & ((1 << f.bits) - 1)),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test("loopback needs no pins", () => {
  const pico = runningPico();
  const uart = Object.assign(uartRegisters(pico, 1), { IBRD: 67, LCR_H: 0x60, CR: 0x381, DR: 7 });
  pico.advance(100);
  assert.equal(drain(uart), [7]);
});

test("CTS holds the transmitter, and RTS the sender", () => {
  const { pico, uart } = setUp({ port: 1 });
  const terminal = pico.uart({ tx: 8, rx: 9, rts: 11 });
  for (const pin of [10, 11]) pico.write32(gpioCtrl(pin), 2);
  pico.drivePin(10, true);
  Object.assign(uart, { CR: 0xc301, DR: 1 });
  terminal.write(new Uint8Array(50));
  pico.advance(10_000);
  assert.equal([terminal.read().length, drain(uart).length], [0, 16]);
  pico.drivePin(10, false);
  pico.advance(100);
  assert.equal([...terminal.read()], [1]);
});

test("a divisor counts only once LCR_H has been written", async () => {
  const pico = runningPico();
  pico.write32(gpioCtrl(0), 2);
  const uart = Object.assign(uartRegisters(pico), { LCR_H: 0x70, IBRD: 67, FBRD: 52, CR: 0x301 });
  await trips("unlatched-divisor", /UART0 .* never latched/, () => (uart.DR = 1));

  const receiving = setUp();
  receiving.uart.IBRD = 8;
  receiving.pico.console.write("x");
  await trips("unlatched-divisor", /never latched/, () => receiving.pico.advance(100));

  const unset = Object.assign(uartRegisters(runningPico()), { CR: 0x301 });
  await trips("bad-setting", /no baud rate/, () => (unset.DR = 1));
});

test("the format may change only while disabled and idle, but a break may start at any time", async () => {
  const { pico, uart } = setUp();
  uart.LCR_H = 0x71;
  assert.is(pico.readPin(0), false);
  uart.LCR_H = 0x70;
  await trips("configured-while-enabled", /UARTLCR_H/, () => (uart.LCR_H = 0x72));
  Object.assign(uart, { DR: 1, CR: 0 });
  await trips("configured-while-enabled", /UARTLCR_H/, () => (uart.LCR_H = 0x72));
});

test("sending or receiving needs a routed pin with a working pad", async () => {
  const sender = setUp();
  sender.pico.write32(gpioCtrl(0), 5);
  await trips(
    "unrouted-pin",
    /UART0 TX .* FUNCSEL to 2 on one of GP0, GP12, GP16, GP28/,
    () => (sender.uart.DR = 1),
  );

  const { pico } = setUp();
  pico.write32(pad(1) + CLEAR, 0x40);
  pico.console.write("x");
  await trips("unrouted-pin", /UART0 RX .* GP1, whose pad has input off/, () => pico.advance(2e5));
  assert.throws(() => pico.uart({ tx: 0, rx: 5 }), /not the TX and RX of one UART/);
});

test.run();
