// The Netduino Plus 2, with an STM32F405RG. QEMU emulates it.

import { CONSOLE_BAUD_RATE, LOG_QUEUE_BYTES } from "../core/settings.ts";
import { CoreMhz, Oscillator, startStm32f4 } from "../drivers/stm32f4/chip.ts";
import { digitalInInterrupt, digitalOut } from "../drivers/stm32f4/gpio.ts";
import { makeOutput, pinNumber } from "../drivers/stm32f4/pins.ts";
import { i2c1, usart1 } from "../drivers/stm32f4/ports.ts";
import { declareCrystal } from "../drivers/stm32f4/rcc.ts";
import { PinPull } from "../drivers/stm32f4/registers/gpio.ts";
import type { Stm32Usart } from "../drivers/stm32f4/usart.ts";
import { IndependentWatchdog } from "../drivers/stm32f4/watchdog.ts";
import { Pull } from "../io/digital-io/digital-io.ts";
import { UartSysIo } from "../io/sys-io.ts";
import type { Board } from "./board.ts";

export { canRebootToBootloader, rebootToBootloader, resetChip } from "../drivers/stm32f4/chip.ts";

const CRYSTAL_HZ = 25_000_000;
/** Switches on the supply pins of the headers. */
const HEADER_POWER = pinNumber("PB2");

declareCrystal(CRYSTAL_HZ);

/** @native */
export function startChip(): void {
  startStm32f4(CoreMhz.Stm32f405, CRYSTAL_HZ, Oscillator.Crystal);
  makeOutput(HEADER_POWER, PinPull.None, true);
}

/** QEMU's first serial port. On the board its pins are those marked SDA and SCL. */
export const consoleUart: Stm32Usart = usart1({
  tx: "PB6",
  rx: "PB7",
  baudRate: CONSOLE_BAUD_RATE,
  receiveBufferBytes: 1024,
  transmitBufferBytes: LOG_QUEUE_BYTES,
});

export const board: Board = {
  name: "netduino-plus2",
  led: digitalOut("PA10"),
  button: digitalInInterrupt("PB11", { pull: Pull.Down, debounceMs: 20 }),
  uart: consoleUart,
  sysIo: new UartSysIo(consoleUart),
  // D5 and D6.
  i2c: i2c1({ scl: "PB8", sda: "PB9" }),
  watchdog: new IndependentWatchdog(),
};
