// Stands in for drivers/rp2040/edges.ts.

import { PIN_COUNT } from "../../../drivers/rp2040/pins.ts";
import {
  PAD_STRIDE,
  PADS_BANK0_BASE,
  PADS_BANK0_GPIO0,
  SIO_BASE,
} from "../../../drivers/rp2040/registers/gpio.ts";
import { EdgeQueues } from "../../../io/digital-io/edge-queues.ts";
import { engine } from "../engine.ts";
import { read32, write32 } from "../mmio.ts";
import { startWatching, stopWatching } from "../watches.ts";

const SIO_GPIO_OE = SIO_BASE + 0x20;

export const pinEdges: EdgeQueues = new EdgeQueues(PIN_COUNT);

/** The bank's interrupt keeps the engine's handler. */
export const PIN_IRQ = undefined;

export function selectEdges(pin: number, rising: boolean, falling: boolean): void {
  stopWatching(pin);
  if (!rising && !falling) return;
  const padAddress = PADS_BANK0_BASE + PADS_BANK0_GPIO0.offset + PAD_STRIDE * pin;
  const pad = read32(padAddress);
  // The engine's getPinMode knows only what the engine set.
  let mode = "input";
  if (pad & PADS_BANK0_GPIO0.PUE) mode = "input_pullup";
  if (pad & PADS_BANK0_GPIO0.PDE) mode = "input_pulldown";
  if (read32(SIO_GPIO_OE) & (1 << pin)) mode = "output";
  startWatching(pinEdges, pin, new engine.Pin(`D${pin}`), mode, rising, falling);
  write32(padAddress, pad);
}
