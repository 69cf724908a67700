// What the reference manual and the errata sheet ask of an I2C block's timing registers.

import { CCR, CR2, TRISE } from "../../drivers/stm32f4/registers/i2c.ts";
import { getField } from "../../io/register.ts";
import { Violation } from "../machine.ts";
import { NS_PER_SECOND } from "../scheduler.ts";
import type { I2cTiming } from "../wires/i2c-signalling.ts";
import type { Peripheral } from "./peripheral.ts";

const DATA_HOLD_NS = 300;
const SAFE_RESTART_HZ = 88_000;

export function rateOf({ highNs, lowNs }: I2cTiming): number {
  return Math.round(NS_PER_SECOND / (highNs + lowNs));
}

/** The timing that the registers give, which must be one that I2C allows. */
export function checkedTiming(block: Peripheral, busHz: number): I2cTiming {
  const refuse = (problem: string): never => {
    throw new Violation("bad-setting", `${block.name} was enabled, but ${problem}.`);
  };
  const isFast = block.has(CCR, CCR.F_S);
  const mode = isFast ? "fast mode" : "standard mode";
  const busMhz = Math.floor(busHz / 1e6);
  const minMhz = isFast ? 4 : 2;
  if (busMhz < minMhz) refuse(`APB1 runs at ${busHz / 1e6} MHz and ${mode} needs ${minMhz}`);
  const declaredMhz = getField(block.peek(CR2), CR2.FREQ);
  if (declaredMhz !== busMhz) refuse(`CR2.FREQ is ${declaredMhz} and APB1 runs at ${busMhz} MHz`);

  const count = getField(block.peek(CCR), CCR.CCR);
  const [high, low] = !isFast ? [1, 1] : block.has(CCR, CCR.DUTY) ? [9, 16] : [1, 2];
  const countNs = (count * NS_PER_SECOND) / busHz;
  const timing = { highNs: high * countNs, lowNs: low * countNs, holdNs: DATA_HOLD_NS };
  if (rateOf(timing) > (isFast ? 400_000 : 100_000))
    refuse(`CCR at ${count} is too fast for ${mode}`);

  const riseTime = Math.floor((busMhz * (isFast ? 300 : 1000)) / 1000) + 1;
  if (block.peek(TRISE) !== riseTime)
    refuse(`TRISE is ${block.peek(TRISE)} and ${mode} needs ${riseTime}`);
  return timing;
}

export function checkRepeatedStart(block: Peripheral, timing: I2cTiming): void {
  if (block.has(CCR, CCR.F_S) || rateOf(timing) <= SAFE_RESTART_HZ) return;
  throw new Violation(
    "bad-setting",
    `${block.name} sent a repeated START in standard mode at ${rateOf(timing)} Hz, where an erratum ` +
      "can cut its set-up time short. Run at 88 kHz or less, or in fast mode.",
  );
}
