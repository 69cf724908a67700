import { ACR, FLASH_BASE } from "../../drivers/stm32f4/registers/flash.ts";
import { CFGR, CR, PLLCFGR, RCC_BASE, SystemClock } from "../../drivers/stm32f4/registers/rcc.ts";
import type { Hardware } from "../../io/hardware.ts";
import { toField } from "../../io/register.ts";
import type { PartName } from "./parts.ts";

const START_UP_US = 5000;

/**
 * Sets the clocks as Espruino does on its 8 MHz boards: 168 MHz on an F405 or F407, and 84 MHz on
 * an F401. It builds for the F411 as for an F401.
 */
export function startClocksAsEspruino(chip: Hardware, part: PartName): void {
  const isFast = part === "STM32F405";
  const control = RCC_BASE + CR.offset;
  chip.write32(control, CR.HSION | CR.HSEON);
  chip.idle(START_UP_US);
  chip.write32(
    RCC_BASE + PLLCFGR.offset,
    toField(8, PLLCFGR.PLLM) |
      toField(336, PLLCFGR.PLLN) |
      toField(isFast ? 0 : 1, PLLCFGR.PLLP) |
      toField(7, PLLCFGR.PLLQ) |
      PLLCFGR.PLLSRC,
  );
  chip.write32(control, CR.HSION | CR.HSEON | CR.PLLON);
  chip.idle(START_UP_US);
  chip.write32(FLASH_BASE + ACR.offset, ACR.PRFTEN | ACR.ICEN | ACR.DCEN | (isFast ? 5 : 2));
  chip.write32(
    RCC_BASE + CFGR.offset,
    toField(isFast ? 5 : 4, CFGR.PPRE1) | toField(isFast ? 4 : 0, CFGR.PPRE2) | SystemClock.Pll,
  );
}
