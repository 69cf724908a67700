// The compensation of Bosch's BME280 datasheet (BST-BME280-DS002, 4.2.2 and 8.1), in doubles.

export interface Bme280Reading {
  readonly celsius: number;
  readonly pascals: number;
  /** Relative, from 0 to 100. */
  readonly humidityPercent: number;
}

/** The factory's trim values, indexed as the datasheet numbers them: `t[1]` is dig_T1. */
export interface Calibration {
  readonly t: readonly number[];
  readonly p: readonly number[];
  readonly h: readonly number[];
}

const FINE_PER_CELSIUS = 5120;

/** @param first the 26 bytes from 0x88. @param second the 7 bytes from 0xe1. */
export function parseCalibration(first: Uint8Array, second: Uint8Array): Calibration {
  const h4 = (signed(second[3], 8) << 4) | (second[4] & 0x0f);
  const h5 = (signed(second[5], 8) << 4) | (second[4] >> 4);
  const h2 = signed(second[0] | (second[1] << 8), 16);
  return {
    t: trimWords(first, 0, 3),
    p: trimWords(first, 6, 9),
    h: [0, first[25], h2, second[2], h4, h5, signed(second[6], 8)],
  };
}

export function compensate(
  calibration: Calibration,
  rawTemperature: number,
  rawPressure: number,
  rawHumidity: number,
): Bme280Reading {
  const t = calibration.t;
  const x = rawTemperature / 131072 - t[1] / 8192;
  const fine = x * (8 * t[2] + x * t[3]);
  return {
    celsius: fine / FINE_PER_CELSIUS,
    pascals: pascals(calibration.p, fine, rawPressure),
    humidityPercent: humidityPercent(calibration.h, fine, rawHumidity),
  };
}

function pascals(p: readonly number[], fine: number, raw: number): number {
  const x = fine / 2 - 64000;
  const offset = p[4] * 16 + (x * (p[5] + (x * p[6]) / 65536)) / 8192;
  const sensitivity = p[1] * (1 + (x * (p[2] + (x * p[3]) / 524288)) / 524288 / 32768);
  const linear = ((1048576 - raw - offset) * 6250) / sensitivity;
  return linear + (p[7] + (linear * (p[8] + (linear * p[9]) / 65536)) / 32768) / 16;
}

function humidityPercent(h: readonly number[], fine: number, raw: number): number {
  const x = fine - 76800;
  const offset = h[4] * 64 + (h[5] * x) / 16384;
  const drift = x / 67108864;
  const linear = (raw - offset) * (h[2] / 65536) * (1 + h[6] * drift * (1 + h[3] * drift));
  return Math.max(0, Math.min(100, linear * (1 - (h[1] * linear) / 524288)));
}

/** Little-endian words, of which only the first is unsigned. */
function trimWords(bytes: Uint8Array, start: number, count: number): number[] {
  const words = [0];
  for (let i = 0; i < count; i++) {
    const word = bytes[start + 2 * i] | (bytes[start + 2 * i + 1] << 8);
    words.push(i === 0 ? word : signed(word, 16));
  }
  return words;
}

function signed(value: number, bits: number): number {
  return (value << (32 - bits)) >> (32 - bits);
}
