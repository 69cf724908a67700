// Built with a USB console, where each byte names what to do.

import { board } from "../../../../src/api/device/board.ts";
import { log } from "../../../../src/api/device/log.ts";
import { uart1 } from "../../../../src/api/device/rp2040.ts";
import { Status, statusName } from "../../../../src/api/device/status.ts";
import { store } from "../../../../src/api/device/storage.ts";
import { storageContract } from "../../../../src/contracts/storage-contract.ts";

const uart = uart1({ tx: 8, rx: 9 });

function must(status: Status): void {
  if (status !== Status.Ok) throw new Error(statusName(status));
}

function count(): number {
  const value = store.get("count").value;
  return value ? value[0] : 0;
}

/** Every third write erases a sector. */
function increment(): void {
  const next = count() + 1;
  must(store.put("count", new Uint8Array(1300).fill(next)));
  log.info("wrote %u", next);
}

function eraseWhileReceiving(): void {
  must(uart.enable());
  must(store.clear());
  const longestUs = store.stats().value?.longestEraseUs ?? 0;
  log.info("erased in %u us, with %u overruns", longestUs, uart.counters().overruns);
}

function eraseUnderWatchdog(): void {
  must(board.watchdog.start(20));
  for (;;) increment();
}

const COMMANDS: Record<string, () => unknown> = {
  c: () => storageContract(store),
  i: increment,
  e: eraseWhileReceiving,
  w: eraseUnderWatchdog,
};

log.info("count %u", count());
const command = new Uint8Array(1);
for (;;) {
  must((await board.uart.readExactly(command)).status);
  COMMANDS[String.fromCharCode(command[0])]();
}
