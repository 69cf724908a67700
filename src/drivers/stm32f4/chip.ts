// Start-up and reset. Both run without the engine.

import { Status } from "../../core/status.ts";
import type { Uint32 } from "../../core/types.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { toField } from "../../io/register.ts";
import { startTimer } from "./clock.ts";
import { enableClock, modify32 } from "./rcc.ts";
import { AIRCR, AIRCR_KEY, SCS_BASE } from "./registers/cortex.ts";
import { ACR, FLASH_BASE } from "./registers/flash.ts";
import { CR as PWR_CR, PWR_BASE } from "./registers/pwr.ts";
import { APB1ENR, CFGR, CR, HSI_HZ, PLLCFGR, RCC_BASE, SystemClock } from "./registers/rcc.ts";
import { takeResetFlags } from "./watchdog.ts";

/** The top speed of each part. The F407 counts as an F405. */
export enum CoreMhz {
  Stm32f401 = 84,
  Stm32f405 = 168,
  Stm32f411 = 100,
}

/** What is wired to OSC_IN. */
export enum Oscillator {
  Crystal = 0,
  ExternalClock = 1,
}

const HZ_PER_MHZ = 1_000_000;
const MHZ_PER_WAIT_STATE = 30;
const USB_MHZ = 48;
/** No timer runs yet. At 16 MHz this is over 30 ms; a crystal takes about 2 ms. */
const READY_POLLS = 100_000;
/** The values of CFGR.PPRE1 and PPRE2. */
const APB_UNDIVIDED = 0;
const APB_HALF = 4;
const APB_QUARTER = 5;

/** @native */
function becomes(address: Uint32, mask: Uint32, value: Uint32): boolean {
  for (let poll = 0; poll < READY_POLLS; poll++) {
    if (((read32(address) ^ value) & mask) === 0) return true;
  }
  return false;
}

/**
 * A debugger or a boot loader may have left the PLL running, and it cannot be set up while it is.
 * @native
 */
function returnToInternalOscillator(): void {
  const control = RCC_BASE + CR.offset;
  const configuration = RCC_BASE + CFGR.offset;
  modify32(control, CR.HSION, CR.HSION);
  modify32(configuration, CFGR.SW, SystemClock.Hsi);
  becomes(configuration, CFGR.SWS, toField(SystemClock.Hsi, CFGR.SWS));
  write32(configuration, 0);
  modify32(control, CR.PLLON | CR.HSEON, 0);
  becomes(control, CR.PLLRDY | CR.HSERDY, 0);
}

/** @native */
function startOscillator(oscillator: Oscillator): boolean {
  const control = RCC_BASE + CR.offset;
  modify32(control, CR.HSEBYP, oscillator === Oscillator.ExternalClock ? CR.HSEBYP : 0);
  modify32(control, CR.HSEON, CR.HSEON);
  if (becomes(control, CR.HSERDY, CR.HSERDY)) return true;
  modify32(control, CR.HSEON, 0);
  return false;
}

/**
 * Feeds the PLL 1 MHz, from the internal oscillator if the board's does not start.
 * @native
 */
function startPll(coreMhz: CoreMhz, crystalHz: number, oscillator: Oscillator): boolean {
  const external = startOscillator(oscillator);
  // The F401's VCO needs 192 MHz or more.
  const divider = coreMhz === CoreMhz.Stm32f401 ? 4 : 2;
  const vcoMhz = coreMhz * divider;
  modify32(
    RCC_BASE + PLLCFGR.offset,
    PLLCFGR.PLLQ | PLLCFGR.PLLSRC | PLLCFGR.PLLP | PLLCFGR.PLLN | PLLCFGR.PLLM,
    toField(Math.ceil(vcoMhz / USB_MHZ), PLLCFGR.PLLQ) |
      (external ? PLLCFGR.PLLSRC : 0) |
      toField((divider >> 1) - 1, PLLCFGR.PLLP) |
      toField(vcoMhz, PLLCFGR.PLLN) |
      toField(Math.floor((external ? crystalHz : HSI_HZ) / HZ_PER_MHZ), PLLCFGR.PLLM),
  );
  modify32(RCC_BASE + CR.offset, CR.PLLON, CR.PLLON);
  return becomes(RCC_BASE + CR.offset, CR.PLLRDY, CR.PLLRDY);
}

/** @native */
function switchToPll(coreMhz: CoreMhz): void {
  const waitStates = Math.floor((coreMhz - 1) / MHZ_PER_WAIT_STATE);
  write32(FLASH_BASE + ACR.offset, ACR.DCEN | ACR.ICEN | ACR.PRFTEN | waitStates);
  if (!becomes(FLASH_BASE + ACR.offset, ACR.LATENCY, waitStates)) return;

  const configuration = RCC_BASE + CFGR.offset;
  const fast = coreMhz === CoreMhz.Stm32f405;
  const dividers =
    toField(fast ? APB_QUARTER : APB_HALF, CFGR.PPRE1) |
    toField(fast ? APB_HALF : APB_UNDIVIDED, CFGR.PPRE2);
  modify32(configuration, CFGR.PPRE1 | CFGR.PPRE2, dividers);
  modify32(configuration, CFGR.SW, SystemClock.Pll);
  becomes(configuration, CFGR.SWS, toField(SystemClock.Pll, CFGR.SWS));
}

/**
 * Takes the chip from reset to its top speed and starts the microsecond clock.
 * @param crystalHz a whole number of megahertz, from 4 to 26.
 * @native
 */
export function startStm32f4(coreMhz: CoreMhz, crystalHz: number, oscillator: Oscillator): void {
  takeResetFlags();
  returnToInternalOscillator();
  if (coreMhz === CoreMhz.Stm32f411) {
    // Above 84 MHz it needs voltage scale 1, which can be chosen only while the PLL is off.
    enableClock(APB1ENR.offset, APB1ENR.PWREN);
    modify32(PWR_BASE + PWR_CR.offset, PWR_CR.VOS, PWR_CR.VOS);
  }
  if (startPll(coreMhz, crystalHz, oscillator)) switchToPll(coreMhz);
  startTimer(coreMhz);
}

/** @native */
export function resetChip(): void {
  write32(SCS_BASE + AIRCR.offset, toField(AIRCR_KEY, AIRCR.VECTKEY) | AIRCR.SYSRESETREQ);
  // The request takes a few cycles to act.
  for (;;) read32(SCS_BASE + AIRCR.offset);
}

/** The chip enters its DFU boot loader by the BOOT0 pin. */
export const canRebootToBootloader: boolean = false;

export function rebootToBootloader(): Status {
  return Status.Unimplemented;
}
