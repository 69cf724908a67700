import { Status } from "../core/status.ts";
import { busyWaitUs, sleep, uptimeUs } from "../io/time.ts";
import { readUntilIdle } from "../io/uart/buffered-uart.ts";
import type { Uart } from "../io/uart/uart.ts";
import { Checks, pattern, type ContractResult } from "./checks.ts";

const IDLE_US = 4000;

/** @param uart is disabled, has the default options, and gets back what it sends. */
export async function idleLineContract(uart: Uart): Promise<ContractResult> {
  const check = new Checks("idle line");
  const buffer = new Uint8Array(700);
  const read = (
    timeoutMs: number,
    size: number = buffer.length,
  ): ReturnType<typeof readUntilIdle> =>
    readUntilIdle(uart, buffer.subarray(0, size), IDLE_US, timeoutMs);
  const send = (size: number, thenIdleUs: number): void => {
    check.ok("write", uart.write(pattern(size, size)));
    check.ok("flush", uart.flushOutput());
    busyWaitUs(thenIdleUs);
  };
  check.sized("while disabled", await read(0), Status.FailedPrecondition, 0);
  check.ok("enable", uart.enable());
  check.sized("no idle time", await readUntilIdle(uart, buffer, 0), Status.InvalidArgument, 0);
  check.sized("silence", await read(10), Status.DeadlineExceeded, 0);

  // All of these arrive while the application is busy.
  send(3, IDLE_US + 100);
  send(40, IDLE_US / 2);
  send(2, IDLE_US + 100);
  send(9, 0);
  check.sized("the first frame", await read(50), Status.Ok, 3);
  check.bytes("the first frame", buffer.subarray(0, 3), pattern(3, 3));
  check.sized("one with a short pause in it", await read(50), Status.Ok, 42);
  check.sized("one that does not fit", await read(50, 4), Status.ResourceExhausted, 4);
  check.sized("its rest, which just fits", await read(50, 5), Status.Ok, 5);
  check.bytes("its rest", buffer.subarray(0, 5), pattern(9, 9).subarray(4));

  const short = read(50);
  check.sized("a second read", await read(50), Status.Unavailable, 0);
  const startUs = uptimeUs();
  check.ok("write", uart.write(pattern(1, 0)));
  check.sized("a frame that is awaited", await short, Status.Ok, 1);
  check.lasted("a frame that is awaited", startUs, IDLE_US / 1000);

  const long = read(200);
  check.sized("a long write", await uart.writeAsync(pattern(600, 1)), Status.Ok, 600);
  check.sized("a frame longer than the receive buffer", await long, Status.Ok, 600);
  check.bytes("the long frame", buffer.subarray(0, 600), pattern(600, 1));

  const cancelled = read(50);
  await sleep(1);
  check.equal("cancelRead", uart.cancelRead(), true);
  check.sized("a cancelled read", await cancelled, Status.Cancelled, 0);
  check.ok("disable", uart.disable());
  return check.finish();
}
