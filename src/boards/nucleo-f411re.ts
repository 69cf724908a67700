// ST's NUCLEO-F411RE.

import { CONSOLE_BAUD_RATE, LOG_QUEUE_BYTES } from "../core/settings.ts";
import { CoreMhz, Oscillator, startStm32f4 } from "../drivers/stm32f4/chip.ts";
import { digitalInInterrupt, digitalOut } from "../drivers/stm32f4/gpio.ts";
import { i2c1, usart2 } from "../drivers/stm32f4/ports.ts";
import { declareCrystal } from "../drivers/stm32f4/rcc.ts";
import type { Stm32Usart } from "../drivers/stm32f4/usart.ts";
import { IndependentWatchdog } from "../drivers/stm32f4/watchdog.ts";
import { Polarity, Pull } from "../io/digital-io/digital-io.ts";
import { UartSysIo } from "../io/sys-io.ts";
import type { Board } from "./board.ts";

export { canRebootToBootloader, rebootToBootloader, resetChip } from "../drivers/stm32f4/chip.ts";

/** From the ST-LINK. Boards before revision C-02 have none, and run on the internal oscillator. */
const CRYSTAL_HZ = 8_000_000;

declareCrystal(CRYSTAL_HZ);

/** @native */
export function startChip(): void {
  startStm32f4(CoreMhz.Stm32f411, CRYSTAL_HZ, Oscillator.ExternalClock);
}

/** The ST-LINK's USB serial port. */
export const consoleUart: Stm32Usart = usart2({
  tx: "PA2",
  rx: "PA3",
  baudRate: CONSOLE_BAUD_RATE,
  receiveBufferBytes: 1024,
  transmitBufferBytes: LOG_QUEUE_BYTES,
});

export const board: Board = {
  name: "nucleo-f411re",
  led: digitalOut("PA5"),
  button: digitalInInterrupt("PC13", {
    polarity: Polarity.ActiveLow,
    pull: Pull.Up,
    debounceMs: 20,
  }),
  uart: consoleUart,
  sysIo: new UartSysIo(consoleUart),
  // D15 and D14 on the Arduino header.
  i2c: i2c1({ scl: "PB8", sda: "PB9" }),
  watchdog: new IndependentWatchdog(),
};
