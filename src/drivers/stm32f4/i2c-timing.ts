import { CCR } from "./registers/i2c.ts";

export interface I2cTiming {
  readonly busMhz: number;
  readonly clockControl: number;
  readonly riseTime: number;
}

const STANDARD_MODE_HZ = 100_000;
const FAST_MODE_HZ = 400_000;
/** Erratum: above this, standard mode can cut the set-up time of a repeated START short. */
const SAFE_STANDARD_MODE_HZ = 88_000;

/** CR2, CCR and TRISE for a rate no higher than `frequencyHz`; undefined if there is none. */
export function i2cTiming(busHz: number, frequencyHz: number): I2cTiming | undefined {
  const busMhz = Math.floor(busHz / 1_000_000);
  const isFast = frequencyHz > STANDARD_MODE_HZ;
  // SCL is high for one count, and low for one, or for two in fast mode.
  const countsPerSecond = isFast
    ? 3 * frequencyHz
    : 2 * Math.min(frequencyHz, SAFE_STANDARD_MODE_HZ);
  const count = Math.ceil(busHz / countsPerSecond);
  if (frequencyHz > FAST_MODE_HZ || busMhz < (isFast ? 4 : 2) || count > CCR.CCR) return undefined;
  return {
    busMhz,
    clockControl: isFast ? CCR.F_S | count : count,
    // The longest rise that each mode allows, 300 ns or 1000 ns, in cycles of the bus.
    riseTime: (isFast ? Math.floor((busMhz * 3) / 10) : busMhz) + 1,
  };
}
