// Pin names, and the GPIO fields of one pin. A pin's number is 16 times its port plus its bit.

import type { Uint32 } from "../../core/types.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { enableClock, modify32 } from "./rcc.ts";
import {
  AFRL,
  BSRR,
  GPIO_STRIDE,
  GPIOA_BASE,
  IDR,
  MODER,
  OSPEEDR,
  OTYPER,
  PinMode,
  PinPull,
  PUPDR,
} from "./registers/gpio.ts";
import { AHB1ENR } from "./registers/rcc.ts";

type Bit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10 | 11 | 12 | 13 | 14 | 15;

export type Pin = `P${"A" | "B" | "C" | "D" | "E"}${Bit}`;

/** In OSPEEDR: up to 25 MHz. The reset value stops at 2 MHz, short of the fastest baud rates. */
const MEDIUM_SPEED = 1;
/** Up to 50 MHz. */
const FAST_SPEED = 2;

/** @comptime */
export function pinNumber(pin: Pin): number {
  const name = "" + pin;
  const port = name.length > 2 ? "ABCDE".indexOf(name.charAt(1)) : -1;
  const bit = Number(name.slice(2)) & 15;
  if (port < 0 || name !== "P" + name.charAt(1) + bit) throw new Error(`${name} is not a pin`);
  return port * 16 + bit;
}

/** Throws unless `pin` is one of the `choices`, separated by spaces, that can carry `signal`. */
export function requirePin(pin: Pin, choices: string, signal: string): Pin {
  if (choices.split(" ").indexOf(pin) < 0) throw new Error(`${pin} cannot be ${signal}`);
  return pin;
}

/** @native */
function portBase(pin: number): Uint32 {
  return GPIOA_BASE + (pin >> 4) * GPIO_STRIDE;
}

/**
 * Changes no other pin's field: some start out as the debug port.
 * @native
 */
function setPinField(pin: number, offset: number, width: number, value: number): void {
  const position = (pin & 15) * width;
  const shift = position & 31;
  const address = portBase(pin) + offset + (position >> 5) * 4;
  modify32(address, (((1 << width) - 1) << shift) >>> 0, (value << shift) >>> 0);
}

/**
 * Sets all but the mode, which comes last so that the pin never drives a half-made setting.
 * @native
 */
function preparePin(pin: number, pull: PinPull, isOpenDrain: boolean): void {
  enableClock(AHB1ENR.offset, AHB1ENR.GPIOAEN << (pin >> 4));
  setPinField(pin, OTYPER.offset, 1, isOpenDrain ? 1 : 0);
  setPinField(pin, OSPEEDR.offset, 2, MEDIUM_SPEED);
  setPinField(pin, PUPDR.offset, 2, pull);
}

/** @native */
export function setPinMode(pin: number, mode: PinMode): void {
  setPinField(pin, MODER.offset, 2, mode);
}

/**
 * Hands the pin to a peripheral, pulled up so that an open line rests idle.
 * @native
 */
export function routePin(pin: number, alternate: number, isOpenDrain: boolean): void {
  preparePin(pin, PinPull.Up, isOpenDrain);
  setPinField(pin, AFRL.offset, 4, alternate);
  setPinMode(pin, PinMode.Alternate);
}

/**
 * Hands the pin to SPI or a timer.
 * @native
 */
export function routeFastPin(pin: number, alternate: number, pull: PinPull): void {
  preparePin(pin, pull, false);
  setPinField(pin, OSPEEDR.offset, 2, FAST_SPEED);
  setPinField(pin, AFRL.offset, 4, alternate);
  setPinMode(pin, PinMode.Alternate);
}

/** @native */
export function setPinPull(pin: number, pull: PinPull): void {
  setPinField(pin, PUPDR.offset, 2, pull);
}

/** @native */
export function makeInput(pin: number, pull: PinPull): void {
  enableClock(AHB1ENR.offset, AHB1ENR.GPIOAEN << (pin >> 4));
  setPinField(pin, PUPDR.offset, 2, pull);
  setPinMode(pin, PinMode.Input);
}

/** @native */
export function readPin(pin: number): boolean {
  return ((read32(portBase(pin) + IDR.offset) >>> (pin & 15)) & 1) !== 0;
}

/** @native */
export function writePin(pin: number, isHigh: boolean): void {
  write32(portBase(pin) + BSRR.offset, (isHigh ? 1 : 0x10000) << (pin & 15));
}

/** @native */
export function makeOutput(pin: number, pull: PinPull, isHigh: boolean): void {
  preparePin(pin, pull, false);
  writePin(pin, isHigh);
  setPinMode(pin, PinMode.Output);
}
