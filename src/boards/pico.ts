// Raspberry Pi Pico. It has no user button: wire one from GP15 to ground.

import type { Status } from "../core/status.ts";
import { rp2040Console, type Rp2040Console } from "../drivers/rp2040/console.ts";
import { digitalInInterrupt, digitalOut } from "../drivers/rp2040/digital-io.ts";
import { i2c0 } from "../drivers/rp2040/i2c.ts";
import { rebootToBootsel, resetRp2040 } from "../drivers/rp2040/reboot.ts";
import { startRp2040 } from "../drivers/rp2040/start-up.ts";
import { Rp2040Watchdog } from "../drivers/rp2040/watchdog.ts";
import { Polarity, Pull } from "../io/digital-io/digital-io.ts";
import { UartSysIo } from "../io/sys-io.ts";
import type { Board } from "./board.ts";

export const consoleUart: Rp2040Console = rp2040Console(0, 1);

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
