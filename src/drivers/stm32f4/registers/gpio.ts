// Each register has one field for every pin of the port, so none is named here.

import { register } from "../../../io/register.ts";

export const GPIOA_BASE = 0x40020000;
export const GPIO_STRIDE = 0x400;

export const MODER = register(0x00);
export const OTYPER = register(0x04);
export const OSPEEDR = register(0x08);
export const PUPDR = register(0x0c);
export const IDR = register(0x10);
export const ODR = register(0x14);
export const BSRR = register(0x18);
export const AFRL = register(0x20);
export const AFRH = register(0x24);

/** The values of a pin's field in MODER. */
export enum PinMode {
  Input = 0,
  Output = 1,
  Alternate = 2,
  Analog = 3,
}

/** The values of a pin's field in PUPDR. */
export enum PinPull {
  None = 0,
  Up = 1,
  Down = 2,
}
