/** Register values, in cycles of clk_sys. */
export interface I2cTiming {
  readonly highCount: number;
  readonly lowCount: number;
  readonly spikeLength: number;
  readonly sdaHold: number;
}

const STANDARD_MODE_HZ = 100_000;
const FAST_MODE_HZ = 400_000;
const FAST_MODE_PLUS_HZ = 1_000_000;

// The share of a period that SCL is low. It meets the least times of UM10204 (table 11), which are
// 4.7 us low and 4.7 us before a repeated START in standard mode, and lopsided in the faster ones.
const STANDARD_LOW_SHARE = 0.53;
const FAST_LOW_SHARE = 0.6;

const SPIKE_NS = 50;
/** SDA is held for as long as SCL may take to fall. */
const HOLD_NS = 300;
const FAST_MODE_PLUS_HOLD_NS = 120;

/** The controller adds these to HCNT, along with SPKLEN, and to LCNT. */
const HIGH_OVERHEAD = 7;
const LOW_OVERHEAD = 1;
const MAX_COUNT = 0xffff;

/**
 * Counts that never clock faster than `frequencyHz`; the bus's rise time slows it a little.
 * @returns undefined if the controller cannot make that rate from `clockHz`.
 */
export function i2cTiming(clockHz: number, frequencyHz: number): I2cTiming | undefined {
  const cyclesIn = (ns: number): number => Math.ceil((clockHz * ns) / 1e9);
  const period = Math.ceil(clockHz / frequencyHz);
  const lowShare = frequencyHz > STANDARD_MODE_HZ ? FAST_LOW_SHARE : STANDARD_LOW_SHARE;
  const low = Math.round(period * lowShare);
  const spikeLength = cyclesIn(SPIKE_NS);
  const lowCount = low - LOW_OVERHEAD;
  const highCount = period - low - spikeLength - HIGH_OVERHEAD;
  const sdaHold = cyclesIn(frequencyHz > FAST_MODE_HZ ? FAST_MODE_PLUS_HOLD_NS : HOLD_NS);

  // The low phase is the longer, so these two limits imply those on the other count and the hold.
  const fits = highCount > spikeLength + 5 && lowCount <= MAX_COUNT;
  if (!fits || frequencyHz > FAST_MODE_PLUS_HZ) return undefined;
  return { highCount, lowCount, spikeLength, sdaHold };
}
