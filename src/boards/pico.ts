// Raspberry Pi Pico. It has no user button: wire one from GP15 to ground.

import { CONSOLE_BAUD_RATE, LOG_QUEUE_BYTES } from "../core/settings.ts";
import type { Status } from "../core/status.ts";
import { digitalInInterrupt, digitalOut } from "../drivers/rp2040/digital-io.ts";
import { i2c0 } from "../drivers/rp2040/i2c.ts";
import { rebootToBootsel, resetRp2040 } from "../drivers/rp2040/reboot.ts";
import { startRp2040 } from "../drivers/rp2040/start-up.ts";
import { uart0, type Rp2040Uart } from "../drivers/rp2040/uart.ts";
import { Rp2040Watchdog } from "../drivers/rp2040/watchdog.ts";
import { Polarity, Pull } from "../io/digital-io/digital-io.ts";
import { UartSysIo } from "../io/sys-io.ts";
import type { Board } from "./board.ts";

export const consoleUart: Rp2040Uart = uart0({
  tx: 0,
  rx: 1,
  baudRate: CONSOLE_BAUD_RATE,
  receiveBufferBytes: 1024,
  transmitBufferBytes: LOG_QUEUE_BYTES,
});

export const board: Board = {
  name: "pico",
  led: digitalOut(25),
  button: digitalInInterrupt(15, { polarity: Polarity.ActiveLow, pull: Pull.Up, debounceMs: 20 }),
  uart: consoleUart,
  sysIo: new UartSysIo(consoleUart),
  i2c: i2c0({ sda: 4, scl: 5 }),
  watchdog: new Rp2040Watchdog(),
};

/** @native */
export function startChip(): void {
  startRp2040();
}

/** @native */
export function resetChip(): void {
  resetRp2040();
}

export const canRebootToBootloader: boolean = true;

export function rebootToBootloader(): Status {
  return rebootToBootsel();
}
