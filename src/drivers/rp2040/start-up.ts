// From the ring oscillator to 125 MHz. This runs before the engine exists.

import { staticAssert } from "../../core/comptime.ts";
import { CRYSTAL_MHZ, CRYSTAL_STARTUP_MS } from "../../core/settings.ts";
import { write32 } from "../../io/mmio.ts";
import { toField } from "../../io/register.ts";
import { awaitBits, clearBits, setBits } from "./access.ts";
import { CRYSTAL_HZ } from "./frequencies.ts";
import { startPll } from "./pll.ts";
import { disableInput } from "./pads.ts";
import { FIRST_ANALOG_PIN, PIN_COUNT } from "./pins.ts";
import {
  CLK_PERI_AUXSRC_CLK_SYS,
  CLK_PERI_CTRL,
  CLK_REF_CTRL,
  CLK_REF_DIV,
  CLK_REF_SELECTED,
  CLK_REF_SRC_ROSC,
  CLK_REF_SRC_XOSC,
  CLK_SYS_AUXSRC_PLL_SYS,
  CLK_SYS_CTRL,
  CLK_SYS_DIV,
  CLK_SYS_RESUS_CTRL,
  CLK_SYS_SELECTED,
  CLK_SYS_SRC_AUX,
  CLK_SYS_SRC_CLK_REF,
  CLOCKS_BASE,
  PLL_SYS_BASE,
  XOSC_BASE,
  XOSC_CTRL,
  XOSC_ENABLE_CODE,
  XOSC_RANGE_1_15MHZ,
  XOSC_STARTUP,
  XOSC_STATUS,
} from "./registers/clocks.ts";
import { MPU_CTRL, MPU_RASR, MPU_RBAR, PPB_BASE } from "./registers/core.ts";
import {
  RESETS_RESET,
  TIMER_BASE,
  TIMER_DBGPAUSE,
  WATCHDOG_BASE,
  WATCHDOG_CTRL,
  WATCHDOG_TICK,
} from "./registers/system.ts";
import { holdInReset, restartBlocks } from "./resets.ts";

/** In units of 256 cycles of the crystal. */
const CRYSTAL_STARTUP_DELAY = Math.ceil(CRYSTAL_HZ / 256_000) * CRYSTAL_STARTUP_MS;
staticAssert(
  CRYSTAL_STARTUP_DELAY <= XOSC_STARTUP.DELAY,
  "XOSC.STARTUP cannot wait that long for the crystal",
);
/** Only typical: it lies between 1.8 and 11.3. */
const RING_OSCILLATOR_MHZ = 6;

const VCO_MHZ = 1500;
const PLL_MULTIPLIER = VCO_MHZ / CRYSTAL_MHZ;
const PLL_FIRST_DIVIDER = 6;
const PLL_SECOND_DIVIDER = 2;
staticAssert(VCO_MHZ % CRYSTAL_MHZ === 0, "125 MHz needs a crystal that divides 1500 MHz");

/** A debugger restarts only the core, so earlier firmware may have left these running. */
const PERIPHERALS =
  RESETS_RESET.ADC |
  RESETS_RESET.DMA |
  RESETS_RESET.I2C0 |
  RESETS_RESET.I2C1 |
  RESETS_RESET.PIO0 |
  RESETS_RESET.PIO1 |
  RESETS_RESET.PWM |
  RESETS_RESET.SPI0 |
  RESETS_RESET.SPI1 |
  RESETS_RESET.UART0 |
  RESETS_RESET.UART1 |
  RESETS_RESET.USBCTRL;

/** @native */
function startCrystal(): boolean {
  write32(XOSC_BASE + XOSC_STARTUP.offset, CRYSTAL_STARTUP_DELAY);
  write32(
    XOSC_BASE + XOSC_CTRL.offset,
    toField(XOSC_ENABLE_CODE, XOSC_CTRL.ENABLE) | XOSC_RANGE_1_15MHZ,
  );
  return awaitBits(XOSC_BASE + XOSC_STATUS.offset, XOSC_STATUS.STABLE);
}

/** @native */
function selectReference(source: number): boolean {
  write32(CLOCKS_BASE + CLK_REF_DIV.offset, toField(1, CLK_REF_DIV.INT));
  write32(CLOCKS_BASE + CLK_REF_CTRL.offset, source);
  return awaitBits(CLOCKS_BASE + CLK_REF_SELECTED.offset, (1 << source) >>> 0);
}

/** @native */
function startSystemPll(): boolean {
  return startPll(
    PLL_SYS_BASE,
    RESETS_RESET.PLL_SYS,
    PLL_MULTIPLIER,
    PLL_FIRST_DIVIDER,
    PLL_SECOND_DIVIDER,
  );
}

/**
 * A source that does not start is left out: without the PLL the chip runs from the crystal, and
 * without that from the ring oscillator. Drivers read the outcome back from the registers.
 * @returns the frequency of clk_ref, in MHz.
 * @native
 */
function startClocks(): number {
  write32(CLOCKS_BASE + CLK_SYS_RESUS_CTRL.offset, 0);
  clearBits(CLOCKS_BASE + CLK_PERI_CTRL.offset, CLK_PERI_CTRL.ENABLE);

  // The auxiliary multiplexer glitches, and the PLL is about to stop: leave both first.
  clearBits(CLOCKS_BASE + CLK_SYS_CTRL.offset, CLK_SYS_CTRL.SRC);
  const offPll = awaitBits(CLOCKS_BASE + CLK_SYS_SELECTED.offset, 1 << CLK_SYS_SRC_CLK_REF);
  write32(CLOCKS_BASE + CLK_SYS_DIV.offset, toField(1, CLK_SYS_DIV.INT));

  const onCrystal = startCrystal() && selectReference(CLK_REF_SRC_XOSC);
  if (!onCrystal) selectReference(CLK_REF_SRC_ROSC);
  if (onCrystal && offPll && startSystemPll()) {
    write32(
      CLOCKS_BASE + CLK_SYS_CTRL.offset,
      toField(CLK_SYS_AUXSRC_PLL_SYS, CLK_SYS_CTRL.AUXSRC),
    );
    setBits(CLOCKS_BASE + CLK_SYS_CTRL.offset, CLK_SYS_CTRL.SRC);
    awaitBits(CLOCKS_BASE + CLK_SYS_SELECTED.offset, 1 << CLK_SYS_SRC_AUX);
  }

  write32(
    CLOCKS_BASE + CLK_PERI_CTRL.offset,
    toField(CLK_PERI_AUXSRC_CLK_SYS, CLK_PERI_CTRL.AUXSRC),
  );
  setBits(CLOCKS_BASE + CLK_PERI_CTRL.offset, CLK_PERI_CTRL.ENABLE);
  return onCrystal ? CRYSTAL_MHZ : RING_OSCILLATOR_MHZ;
}

/** The 64 MB below RAM, where the C stack would overflow to. */
const GUARD_ADDRESS = 0x1c000000;
const GUARD_SIZE_BITS = 26;

/**
 * These addresses belong to the flash interface, which is not known to refuse a store.
 * @native
 */
function guardStack(): void {
  write32(PPB_BASE + MPU_RBAR.offset, GUARD_ADDRESS | MPU_RBAR.VALID);
  write32(
    PPB_BASE + MPU_RASR.offset,
    toField(GUARD_SIZE_BITS - 1, MPU_RASR.SIZE) | MPU_RASR.ENABLE,
  );
  write32(PPB_BASE + MPU_CTRL.offset, MPU_CTRL.PRIVDEFENA | MPU_CTRL.ENABLE);
}

/**
 * Starts the clocks, the pins' blocks and the microsecond timer.
 * @native
 */
export function startRp2040(): void {
  guardStack();
  clearBits(WATCHDOG_BASE + WATCHDOG_CTRL.offset, WATCHDOG_CTRL.ENABLE);
  holdInReset(PERIPHERALS);
  const referenceMhz = startClocks();
  // TIMER counts the watchdog's ticks.
  write32(WATCHDOG_BASE + WATCHDOG_TICK.offset, WATCHDOG_TICK.ENABLE | referenceMhz);
  restartBlocks(RESETS_RESET.IO_BANK0 | RESETS_RESET.PADS_BANK0 | RESETS_RESET.TIMER);
  // The reset turned these on, and an input buffer draws current at an analogue level.
  for (let pin = FIRST_ANALOG_PIN; pin < PIN_COUNT; pin++) disableInput(pin);
  // Otherwise time stands still whenever a debugger has left the second core halted.
  write32(TIMER_BASE + TIMER_DBGPAUSE.offset, 0);
}
