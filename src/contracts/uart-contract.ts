import { Status } from "../core/status.ts";
import { maskInterrupts, restoreInterrupts } from "../io/interrupts.ts";
import { sleep, uptimeUs } from "../io/time.ts";
import type { Uart } from "../io/uart/uart.ts";
import { Checks, pattern, type ContractResult } from "./checks.ts";

const BUFFER_BYTES = 256;
/** Longer than the transmit buffer and any FIFO together. */
const LONG_BYTES = 600;

/**
 * A "line" runs at its baud rate, and loses what finds the receive buffer full. "usb" has no rate,
 * and holds the sender off.
 */
export type Medium = "line" | "usb";

/** @param uart is disabled, has the default options, and gets back what it sends. */
export async function uartContract(uart: Uart, medium: Medium = "line"): Promise<ContractResult> {
  const check = new Checks("uart");
  await whileDisabled(check, uart);
  check.ok("enable", uart.enable());
  blockingCalls(check, uart);
  await buffering(check, uart, medium);
  baudRates(check, uart, medium);
  await nonBlockingReads(check, uart);
  await nonBlockingWrites(check, uart, medium);

  const counters = uart.counters();
  check.equal("line errors", counters.overruns + counters.framingErrors + counters.parityErrors, 0);
  const read = uart.readExactly(new Uint8Array(1));
  check.ok("disable", uart.disable());
  check.sized("disable cancels a read", await read, Status.Cancelled, 0);
  await whileDisabled(check, uart);
  check.ok("enable again", uart.enable());
  roundTrip(check, uart, "after enabling again", 5);
  check.ok("disable again", uart.disable());
  return check.finish();
}

async function whileDisabled(check: Checks, uart: Uart): Promise<void> {
  const byte = new Uint8Array(1);
  const refusal = Status.FailedPrecondition;
  check.status("disabled read", uart.read(byte), refusal);
  check.status("disabled write", uart.write(byte), refusal);
  check.status("disabled flush", uart.flushOutput(), refusal);
  check.status("disabled clear", uart.clearPendingReceiveBytes(), refusal);
  check.sized("disabled readExactly", await uart.readExactly(byte), refusal, 0);
  check.sized("disabled writeAsync", await uart.writeAsync(byte), refusal, 0);
  check.equal("disabled available", uart.conservativeReadAvailable(), 0);
  check.ok("disabled disable", uart.disable());
}

function roundTrip(check: Checks, uart: Uart, name: string, size: number): void {
  const sent = pattern(size, size);
  const received = new Uint8Array(size);
  check.ok(`write ${name}`, uart.write(sent));
  check.sized(`read ${name}`, uart.tryReadFor(received, 500), Status.Ok, size);
  check.bytes(name, received, sent);
}

function blockingCalls(check: Checks, uart: Uart): void {
  const four = new Uint8Array(4);
  check.sized("a zero timeout", uart.tryReadFor(four, 0), Status.DeadlineExceeded, 0);
  check.sized("a negative timeout", uart.tryReadFor(four, -1), Status.InvalidArgument, 0);
  check.ok("an empty read", uart.read(new Uint8Array(0)));
  check.ok("an empty write", uart.write(new Uint8Array(0)));
  roundTrip(check, uart, "one byte", 1);
  roundTrip(check, uart, "a full buffer", BUFFER_BYTES);

  check.sized("tryWriteFor", uart.tryWriteFor(pattern(3, 7), 0), Status.Ok, 3);
  const startUs = uptimeUs();
  const short = uart.tryReadFor(four, 20);
  check.lasted("a short read's wait", startUs, 20);
  check.sized("a short read", short, Status.DeadlineExceeded, 3);
  check.bytes("a short read", four.subarray(0, 3), pattern(3, 7));

  check.ok("write for read", uart.write(pattern(4, 9)));
  check.ok("read", uart.read(four));
  check.bytes("read", four, pattern(4, 9));
}

async function drain(check: Checks, uart: Uart, medium: Medium): Promise<void> {
  check.ok("flushOutput", uart.flushOutput());
  await sleep(2);
  // A sender that was held off goes on as room is made.
  for (let round = 0; round < 4; round++) {
    check.ok("clearPendingReceiveBytes", uart.clearPendingReceiveBytes());
    if (medium === "line") break;
    await sleep(2);
  }
  check.equal("available after clearing", uart.conservativeReadAvailable(), 0);
}

async function buffering(check: Checks, uart: Uart, medium: Medium): Promise<void> {
  check.ok("write to buffer", uart.write(pattern(100, 0)));
  check.ok("flush to buffer", uart.flushOutput());
  const least = medium === "line" ? 99 : 0;
  check.between("available right after a flush", uart.conservativeReadAvailable(), least, 100);
  await sleep(2);
  check.ok("enable while enabled", uart.enable());
  check.equal("available", uart.conservativeReadAvailable(), 100);
  await drain(check, uart, medium);

  const long = pattern(LONG_BYTES, 3);
  const lostBefore = uart.counters().lostBytes;
  check.ok("a long write", uart.write(long));
  check.ok("flush of a long write", uart.flushOutput());
  await sleep(2);
  const kept = new Uint8Array(BUFFER_BYTES);
  check.sized("read of what was kept", uart.tryReadFor(kept, 0), Status.Ok, BUFFER_BYTES);
  check.bytes("the oldest are kept", kept, long.subarray(0, BUFFER_BYTES));
  const rest = new Uint8Array(LONG_BYTES - BUFFER_BYTES);
  const lost = uart.counters().lostBytes - lostBefore;
  check.equal("lost bytes", lost, medium === "line" ? rest.length : 0);
  if (medium === "usb") {
    check.sized("read of what was held off", uart.tryReadFor(rest, 20), Status.Ok, rest.length);
    check.bytes("what was held off", rest, long.subarray(BUFFER_BYTES));
  }

  const partial = uart.tryWriteFor(long, 0);
  check.status("a write with no time", partial.status, Status.DeadlineExceeded);
  check.between("a write with no time", partial.size, BUFFER_BYTES, LONG_BYTES - 1);
  await drain(check, uart, medium);
}

function baudRates(check: Checks, uart: Uart, medium: Medium): void {
  check.between("the default rate", uart.achievedBaudRate(), 112896, 117504);
  check.status("a rate of zero", uart.setBaudRate(0), Status.InvalidArgument);
  const unreachable = medium === "line" ? 50_000_000 : 2 ** 31;
  check.status("a rate out of reach", uart.setBaudRate(unreachable), Status.InvalidArgument);
  check.between("the rate after refusals", uart.achievedBaudRate(), 112896, 117504);

  check.ok("setBaudRate", uart.setBaudRate(9600));
  check.between("the new rate", uart.achievedBaudRate(), 9408, 9792);
  const twenty = new Uint8Array(20);
  const startUs = uptimeUs();
  const written = uart.write(twenty);
  const read = uart.tryReadFor(twenty, 100);
  check.lasted("20 bytes at 9600 baud", startUs, medium === "line" ? 20 : 0);
  check.ok("write at 9600 baud", written);
  check.sized("read at 9600 baud", read, Status.Ok, 20);
  check.ok("setBaudRate back", uart.setBaudRate(115200));
  roundTrip(check, uart, "after changing the rate", 8);
}

async function nonBlockingReads(check: Checks, uart: Uart): Promise<void> {
  const buffer = new Uint8Array(8);
  check.equal("cancelRead of nothing", uart.cancelRead(), false);
  check.sized("too large a minimum", await uart.readAtLeast(buffer, 9), Status.InvalidArgument, 0);

  const exact = uart.readExactly(buffer, 500);
  check.sized("a second read", await uart.readExactly(buffer), Status.Unavailable, 0);
  check.status("a blocking read meanwhile", uart.read(buffer), Status.Unavailable);
  check.status("clearing meanwhile", uart.clearPendingReceiveBytes(), Status.FailedPrecondition);
  const startUs = uptimeUs();
  check.ok("write for readExactly", uart.write(pattern(11, 5)));
  check.sized("readExactly", await exact, Status.Ok, 8);
  check.between("readExactly is woken, not timed out", uptimeUs() - startUs, 0, 100_000);
  check.bytes("readExactly", buffer, pattern(8, 5));
  await sleep(2);
  check.sized(
    "readAtLeast takes all there is",
    await uart.readAtLeast(buffer, 1, 500),
    Status.Ok,
    3,
  );

  const cancelled = uart.readExactly(buffer);
  check.ok("write for cancelRead", uart.write(pattern(2, 0)));
  await sleep(3);
  check.equal("cancelRead", uart.cancelRead(), true);
  check.sized("a cancelled read", await cancelled, Status.Cancelled, 2);
  check.sized(
    "a read that times out",
    await uart.readExactly(buffer, 5),
    Status.DeadlineExceeded,
    0,
  );
}

async function nonBlockingWrites(check: Checks, uart: Uart, medium: Medium): Promise<void> {
  const sent = pattern(LONG_BYTES, 11);
  const received = new Uint8Array(LONG_BYTES);
  check.equal("cancelWrite of nothing", uart.cancelWrite(), false);
  check.equal("cancelFlushOutput of nothing", uart.cancelFlushOutput(), false);

  const read = uart.readExactly(received, 1000);
  const write = uart.writeAsync(sent, 1000);
  const secondWrite = uart.writeAsync(sent);
  const earlyFlush = uart.flushOutputAsync();
  check.status("a blocking write meanwhile", uart.write(sent), Status.Unavailable);
  check.sized("a second write", await secondWrite, Status.Unavailable, 0);
  check.status("a flush during a write", await earlyFlush, Status.Unavailable);
  check.sized("writeAsync", await write, Status.Ok, LONG_BYTES);
  check.ok("flushOutputAsync", await uart.flushOutputAsync(1000));
  check.sized("a read longer than the buffer", await read, Status.Ok, LONG_BYTES);
  check.bytes("a read longer than the buffer", received, sent);

  // USB would have sent it all before the flush could be cancelled.
  const state = medium === "usb" ? maskInterrupts() : undefined;
  const cancelled = uart.writeAsync(sent);
  check.equal("cancelWrite", uart.cancelWrite(), true);
  const flush = uart.flushOutputAsync();
  const secondFlush = uart.flushOutputAsync();
  check.equal("cancelFlushOutput", uart.cancelFlushOutput(), true);
  if (state !== undefined) restoreInterrupts(state);
  check.status("a cancelled write", (await cancelled).status, Status.Cancelled);
  check.between("a cancelled write", (await cancelled).size, 1, LONG_BYTES - 1);
  check.status("a second flush", await secondFlush, Status.Unavailable);
  check.status("a cancelled flush", await flush, Status.Cancelled);
  await drain(check, uart, medium);
}
