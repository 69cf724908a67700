// ST's STM32F4DISCOVERY, with an STM32F407VG.

import { CONSOLE_BAUD_RATE, LOG_QUEUE_BYTES } from "../core/settings.ts";
import { CoreMhz, Oscillator, startStm32f4 } from "../drivers/stm32f4/chip.ts";
import { digitalInInterrupt, digitalOut } from "../drivers/stm32f4/gpio.ts";
import { i2c1, usart2 } from "../drivers/stm32f4/ports.ts";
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
  startStm32f4(CoreMhz.Stm32f405, CRYSTAL_HZ, Oscillator.Crystal);
}

/** Needs a USB serial adapter: the ST-LINK's port is not wired to the chip. */
export const consoleUart: Stm32Usart = usart2({
  tx: "PA2",
  rx: "PA3",
  baudRate: CONSOLE_BAUD_RATE,
  receiveBufferBytes: 1024,
  transmitBufferBytes: LOG_QUEUE_BYTES,
});

export const board: Board = {
  name: "stm32f4-discovery",
  led: digitalOut("PD13"),
  button: digitalInInterrupt("PA0", { pull: Pull.Down, debounceMs: 20 }),
  uart: consoleUart,
  sysIo: new UartSysIo(consoleUart),
  // The audio codec shares this bus.
  i2c: i2c1({ scl: "PB6", sda: "PB9" }),
  watchdog: new IndependentWatchdog(),
};
