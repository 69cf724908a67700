import type { Uint32 } from "../../core/types.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { toField } from "../../io/register.ts";
import { clearBits } from "./access.ts";
import {
  FUNCSEL_NULL,
  GPIO_CTRL_STRIDE,
  IO_BANK0_BASE,
  IO_BANK0_GPIO0_CTRL,
  PAD_DRIVE_4MA,
  PAD_STRIDE,
  PADS_BANK0_BASE,
  PADS_BANK0_GPIO0,
  SIO_BASE,
  SIO_GPIO_IN,
  SIO_GPIO_OE_CLR,
  SIO_GPIO_OE_SET,
  SIO_GPIO_OUT_CLR,
  SIO_GPIO_OUT_SET,
} from "./registers/gpio.ts";

export const PULL_NONE = 0;
export const PULL_UP = PADS_BANK0_GPIO0.PUE;
export const PULL_DOWN = PADS_BANK0_GPIO0.PDE;

const PAD_IN_USE =
  PADS_BANK0_GPIO0.IE | PADS_BANK0_GPIO0.SCHMITT | toField(PAD_DRIVE_4MA, PADS_BANK0_GPIO0.DRIVE);

/**
 * Sets up the pad, then gives the pin to a block.
 * @native
 */
export function routePin(pin: number, functionSelect: number, pull: Uint32): void {
  write32(PADS_BANK0_BASE + PADS_BANK0_GPIO0.offset + PAD_STRIDE * pin, PAD_IN_USE | pull);
  write32(IO_BANK0_BASE + IO_BANK0_GPIO0_CTRL.offset + GPIO_CTRL_STRIDE * pin, functionSelect);
}

/**
 * Leaves the pin undriven and without a pull.
 * @native
 */
export function disconnectPin(pin: number): void {
  write32(IO_BANK0_BASE + IO_BANK0_GPIO0_CTRL.offset + GPIO_CTRL_STRIDE * pin, FUNCSEL_NULL);
  // An input buffer draws current while its pin floats.
  write32(
    PADS_BANK0_BASE + PADS_BANK0_GPIO0.offset + PAD_STRIDE * pin,
    PAD_IN_USE & ~PADS_BANK0_GPIO0.IE,
  );
}

/** @native */
export function disableInput(pin: number): void {
  clearBits(PADS_BANK0_BASE + PADS_BANK0_GPIO0.offset + PAD_STRIDE * pin, PADS_BANK0_GPIO0.IE);
}

/**
 * The level at the pad, whichever block has the pin.
 * @native
 */
export function isPinHigh(pin: number): boolean {
  return (read32(SIO_BASE + SIO_GPIO_IN.offset) & (1 << pin)) !== 0;
}

/** @native */
export function setPinLevel(pin: number, high: boolean): void {
  if (high) write32(SIO_BASE + SIO_GPIO_OUT_SET.offset, 1 << pin);
  else write32(SIO_BASE + SIO_GPIO_OUT_CLR.offset, 1 << pin);
}

/** @native */
export function setPinDriven(pin: number, driven: boolean): void {
  if (driven) write32(SIO_BASE + SIO_GPIO_OE_SET.offset, 1 << pin);
  else write32(SIO_BASE + SIO_GPIO_OE_CLR.offset, 1 << pin);
}
