// How each STM32F4 board is wired, stated apart from the board files that are checked against it.

import { Tmp102Part } from "../../src/emulator/parts/tmp102.ts";
import type { Stm32f4, Stm32f4Options } from "../../src/emulator/stm32f4/chip.ts";

export const STM32F4_BOARDS = {
  "stm32f4-discovery": {
    chip: { part: "STM32F405", oscillator: { hz: 8e6, kind: "crystal" } },
    console: [2, "PA2", "PA3"],
    led: { pin: "PD13", lit: true },
    button: { pin: "PA0", pressed: true },
    i2c: ["PB6", "PB9"],
  },
  "nucleo-f411re": {
    chip: { part: "STM32F411", oscillator: { hz: 8e6, kind: "clock" } },
    console: [2, "PA2", "PA3"],
    led: { pin: "PA5", lit: true },
    button: { pin: "PC13", pressed: false },
    i2c: ["PB8", "PB9"],
  },
  "black-pill": {
    chip: { part: "STM32F411", oscillator: { hz: 25e6, kind: "crystal" } },
    console: [2, "PA2", "PA3"],
    led: { pin: "PC13", lit: false },
    button: { pin: "PA0", pressed: false },
    i2c: ["PB6", "PB7"],
  },
  "espruino-pico": {
    chip: { part: "STM32F401", oscillator: { hz: 8e6, kind: "crystal" } },
    console: [1, "PB6", "PB7"],
    led: { pin: "PB2", lit: true },
    button: { pin: "PC13", pressed: true },
    i2c: ["PB8", "PB9"],
  },
  "netduino-plus2": {
    chip: { part: "STM32F405", oscillator: { hz: 25e6, kind: "crystal" } },
    console: [1, "PB6", "PB7"],
    led: { pin: "PA10", lit: true },
    button: { pin: "PB11", pressed: true },
    i2c: ["PB8", "PB9"],
  },
} as const satisfies Record<string, { chip: Stm32f4Options; [part: string]: unknown }>;

/** Puts the board's LED and button, a serial adapter and a TMP102 around `chip`. */
export function wireBoard(chip: Stm32f4, name: keyof typeof STM32F4_BOARDS) {
  const wiring = STM32F4_BOARDS[name];
  const led = chip.pin(wiring.led.pin);
  const button = chip.pin(wiring.button.pin).connect();
  const thermometer = new Tmp102Part();
  chip.connectI2cBus(...wiring.i2c).attach(thermometer);
  return {
    terminal: chip.connectTerminal(...wiring.console),
    led,
    isLit: () => led.level === wiring.led.lit,
    thermometer,
    setButton: (isDown: boolean) => button.drive(isDown ? wiring.button.pressed : undefined),
  };
}
