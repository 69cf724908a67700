// Digits of finite, non-negative binary32 values, rounded as C does: on the exact value, with ties
// to even. JavaScript's toFixed and toExponential round ties up.

/** A binary32 times 10^12 is still exact in a double: 24 bits, and 28 for 5^12. */
const POWERS_OF_TEN = Array.from({ length: 13 }, (_, exponent) => Number(`1e${exponent}`));

const fractionText = (fraction: number, precision: number): string =>
  precision === 0 ? "" : "." + String(fraction).padStart(precision, "0");

/** Ready-made ".0" to ".999". */
const FRACTIONS = [0, 1, 2, 3].map((precision) =>
  Array.from({ length: 10 ** precision }, (_, fraction) => fractionText(fraction, precision)),
);

/** The smallest binary32 is 2^-149, so every one is a whole number of 10^-149. */
const SCALE = 149;
const FIVE_TO_SCALE = 5n ** BigInt(SCALE);

/** The digits of `%.{precision}f`. */
export function fixed(value: number, precision: number): string {
  if (precision >= POWERS_OF_TEN.length || value > Number.MAX_SAFE_INTEGER) {
    const digits = String(roundScaled(value, precision)).padStart(precision + 1, "0");
    return withPoint(digits, digits.length - precision);
  }
  const unit = POWERS_OF_TEN[precision];
  let whole = Math.floor(value);
  const scaled = (value - whole) * unit;
  let fraction = Math.floor(scaled);
  const rest = scaled - fraction;
  if (rest > 0.5 || (rest === 0.5 && (precision > 0 ? fraction : whole) % 2 === 1)) fraction++;
  if (fraction === unit) {
    whole++;
    fraction = 0;
  }
  const isReadyMade = precision < FRACTIONS.length;
  return whole + (isReadyMade ? FRACTIONS[precision][fraction] : fractionText(fraction, precision));
}

/** The digits of `%.{precision}e`. */
export function scientific(value: number, precision: number): string {
  const { digits, exponent } = significantDigits(value, precision + 1);
  return withPoint(digits, 1) + exponentText(exponent);
}

/** The digits of `%.{precision}g`; `keepZeros` is the `#` flag. */
export function general(value: number, precision: number, keepZeros: boolean): string {
  const count = Math.max(precision, 1);
  const { digits, exponent } = significantDigits(value, count);
  const trim = (text: string): string =>
    keepZeros || !text.includes(".") ? text : text.replace(/\.?0*$/, "");
  if (exponent < -4 || exponent >= count)
    return trim(withPoint(digits, 1)) + exponentText(exponent);
  if (exponent < 0) return trim("0." + "0".repeat(-exponent - 1) + digits);
  return trim(withPoint(digits, exponent + 1));
}

/** The digits of `%.{precision}a` after `0x`; a negative precision gives as many as are needed. */
export function hexadecimal(value: number, precision: number): string {
  const FRACTION_DIGITS = 6;
  const exponent = value === 0 ? 0 : exactUnits(value).toString(2).length - 1 - SCALE;
  const kept = precision < 0 ? FRACTION_DIGITS : Math.min(precision, FRACTION_DIGITS);
  const significand = BigInt((value / 2 ** exponent) * 16 ** FRACTION_DIGITS);
  const rounded = divideToEven(significand, 16n ** BigInt(FRACTION_DIGITS - kept)).toString(16);
  const digits =
    precision < 0 ? rounded.replace(/(?<=.)0+$/, "") : rounded.padEnd(precision + 1, "0");
  return `${withPoint(digits, 1)}p${exponent < 0 ? "" : "+"}${exponent}`;
}

function significantDigits(value: number, count: number): { digits: string; exponent: number } {
  if (value === 0) return { digits: "0".repeat(count), exponent: 0 };
  const MAX_BUILT_IN_DIGITS = 100;
  const mayBeTie = count > MAX_BUILT_IN_DIGITS || value.toExponential(count).includes("5e");
  if (!mayBeTie) {
    const [significand, exponent] = value.toExponential(count - 1).split("e");
    return { digits: significand.replace(".", ""), exponent: Number(exponent) };
  }
  const exponent = String(exactUnits(value) * FIVE_TO_SCALE).length - 1 - SCALE;
  const digits = String(roundScaled(value, count - 1 - exponent));
  // Rounding 9.99 up gains a digit.
  return { digits: digits.slice(0, count), exponent: exponent + digits.length - count };
}

const exactUnits = (value: number): bigint => BigInt(value * 2 ** SCALE);

/** `value` times 10^`places`, as a whole number. */
function roundScaled(value: number, places: number): bigint {
  const exact = exactUnits(value) * FIVE_TO_SCALE;
  if (places >= SCALE) return exact * 10n ** BigInt(places - SCALE);
  return divideToEven(exact, 10n ** BigInt(SCALE - places));
}

function divideToEven(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  const twiceRest = (dividend % divisor) * 2n;
  const roundsUp = twiceRest > divisor || (twiceRest === divisor && quotient % 2n === 1n);
  return roundsUp ? quotient + 1n : quotient;
}

function withPoint(digits: string, position: number): string {
  return position < digits.length
    ? `${digits.slice(0, position)}.${digits.slice(position)}`
    : digits;
}

function exponentText(exponent: number): string {
  return (exponent < 0 ? "e-" : "e+") + String(Math.abs(exponent)).padStart(2, "0");
}
