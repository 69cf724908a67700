// The Espruino Pico, revision 1.3 or later, with an STM32F401CD.

import { CONSOLE_BAUD_RATE, LOG_QUEUE_BYTES } from "../core/settings.ts";
import { CoreMhz, Oscillator, startStm32f4 } from "../drivers/stm32f4/chip.ts";
import { digitalInInterrupt, digitalOut } from "../drivers/stm32f4/gpio.ts";
import { i2c1, usart1 } from "../drivers/stm32f4/ports.ts";
import { declareCrystal } from "../drivers/stm32f4/rcc.ts";
import type { Stm32Usart } from "../drivers/stm32f4/usart.ts";
import { IndependentWatchdog } from "../drivers/stm32f4/watchdog.ts";
import { Pull } from "../io/digital-io/digital-io.ts";
import { UartSysIo } from "../io/sys-io.ts";
import type { Board } from "./board.ts";

export { canRebootToBootloader, rebootToBootloader, resetChip } from "../drivers/stm32f4/chip.ts";

const CRYSTAL_HZ = 8_000_000;

declareCrystal(CRYSTAL_HZ);

/** @native */
export function startChip(): void {
  startStm32f4(CoreMhz.Stm32f401, CRYSTAL_HZ, Oscillator.Crystal);
}

/** Needs a USB serial adapter: the board's own USB port is Espruino's console. */
export const consoleUart: Stm32Usart = usart1({
  tx: "PB6",
  rx: "PB7",
  baudRate: CONSOLE_BAUD_RATE,
  receiveBufferBytes: 1024,
  transmitBufferBytes: LOG_QUEUE_BYTES,
});

export const board: Board = {
  name: "espruino-pico",
  led: digitalOut("PB2"),
  button: digitalInInterrupt("PC13", { pull: Pull.Down, debounceMs: 20 }),
  uart: consoleUart,
  sysIo: new UartSysIo(consoleUart),
  // On the pads at the end of the board.
  i2c: i2c1({ scl: "PB8", sda: "PB9" }),
  watchdog: new IndependentWatchdog(),
};
