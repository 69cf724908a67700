// The board in Node, where a test supplies it. A build writes this module from a board's file.

import type { Status } from "../core/status.ts";
import type { DuplexConsolePort } from "../io/console.ts";
import type { Board } from "./board.ts";

/** What a board's module exports, as one object. */
export interface BoardModule {
  readonly board: Board;
  readonly consoleUart: DuplexConsolePort;
  startChip(): void;
  resetChip(): void;
  rebootToBootloader(): Status;
}

let installed: BoardModule | undefined;

export function installBoard(module: BoardModule | undefined): void {
  installed = module;
}

function current(): BoardModule {
  if (installed) return installed;
  throw new Error(
    "There is no board in Node. Call useMockBoard() from purslane/testing first, " +
      "or run this code with `purslane run`.",
  );
}

export const board: Board = {
  get name() {
    return current().board.name;
  },
  get led() {
    return current().board.led;
  },
  get button() {
    return current().board.button;
  },
  get uart() {
    return current().board.uart;
  },
  get sysIo() {
    return current().board.sysIo;
  },
  get i2c() {
    return current().board.i2c;
  },
  get watchdog() {
    return current().board.watchdog;
  },
};

export const consoleUart: DuplexConsolePort = {
  get transmitQueue() {
    return current().consoleUart.transmitQueue;
  },
  get receiveQueue() {
    return current().consoleUart.receiveQueue;
  },
  watchReceived: (signal) => current().consoleUart.watchReceived(signal),
  counters: () => current().consoleUart.counters(),
  enable: () => current().consoleUart.enable(),
  startTransmit: () => current().consoleUart.startTransmit(),
  handleInterrupt: () => current().consoleUart.handleInterrupt(),
  isTransmitIdle: () => current().consoleUart.isTransmitIdle(),
};

export function startChip(): void {
  current().startChip();
}

export function resetChip(): void {
  current().resetChip();
}

export function rebootToBootloader(): Status {
  return current().rebootToBootloader();
}

export const canRebootToBootloader: boolean = true;
