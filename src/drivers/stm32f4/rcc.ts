// Clock gates and bus frequencies. They are read from RCC, since an engine may have set them.

import type { Uint32 } from "../../core/types.ts";
import { maskInterrupts, restoreInterrupts } from "../../io/interrupts.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { getField } from "../../io/register.ts";
import { APB1ENR, APB2ENR, CFGR, HSI_HZ, PLLCFGR, RCC_BASE, SystemClock } from "./registers/rcc.ts";

let crystalHz = 0;

/** Each board file calls this: no register holds the frequency of its crystal. */
export function declareCrystal(frequencyHz: number): void {
  crystalHz = frequencyHz;
}

/**
 * Sets the bits of `mask` to those of `value`, in a register that drivers or handlers share.
 * @native
 */
export function modify32(address: Uint32, mask: Uint32, value: Uint32): void {
  const state = maskInterrupts();
  write32(address, (read32(address) & ~mask) | (value & mask));
  restoreInterrupts(state);
}

/**
 * @param offset of AHB1ENR, APB1ENR or APB2ENR.
 * @native
 */
export function enableClock(offset: number, bit: Uint32): void {
  modify32(RCC_BASE + offset, bit, bit);
  // Erratum "Delay after an RCC peripheral clock enabling": the block ignores an access right now.
  read32(RCC_BASE + offset);
}

/** @param bit of that bus's enable register. */
export function setApbClock(bus: 1 | 2, bit: number, isOn: boolean): void {
  const offset = bus === 1 ? APB1ENR.offset : APB2ENR.offset;
  if (isOn) enableClock(offset, bit);
  else modify32(RCC_BASE + offset, bit, 0);
}

export function isApbClockOn(bus: 1 | 2, bit: number): boolean {
  return (read32(RCC_BASE + (bus === 1 ? APB1ENR.offset : APB2ENR.offset)) & bit) !== 0;
}

function coreHz(configuration: number): number {
  const source = getField(configuration, CFGR.SWS);
  let hz = source === SystemClock.Hse ? crystalHz : HSI_HZ;
  if (source === SystemClock.Pll) {
    const pll = read32(RCC_BASE + PLLCFGR.offset);
    hz = ((pll & PLLCFGR.PLLSRC) !== 0 ? crystalHz : HSI_HZ) * getField(pll, PLLCFGR.PLLN);
    hz /= getField(pll, PLLCFGR.PLLM) * 2 * (getField(pll, PLLCFGR.PLLP) + 1);
  }
  // HPRE divides by 2, 4, 8, 16, then 64: there is no 32.
  const prescaler = getField(configuration, CFGR.HPRE);
  return prescaler < 8 ? hz : hz / (2 << (prescaler - (prescaler < 12 ? 8 : 7)));
}

/** The frequency of APB1 or APB2 as it is now. */
export function busHz(bus: 1 | 2): number {
  const configuration = read32(RCC_BASE + CFGR.offset);
  const prescaler =
    bus === 1 ? getField(configuration, CFGR.PPRE1) : getField(configuration, CFGR.PPRE2);
  return Math.floor(coreHz(configuration) / (prescaler < 4 ? 1 : 2 << (prescaler - 4)));
}

/** The timers of a divided bus run at twice its frequency. */
export function timerHz(bus: 1 | 2): number {
  return Math.min(2 * busHz(bus), Math.floor(coreHz(read32(RCC_BASE + CFGR.offset))));
}
