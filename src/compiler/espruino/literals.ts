// Literals in the forms that Espruino reads exactly.

import ts from "typescript";

const { factory } = ts;

/** The largest power of ten that a double holds exactly. */
const MAX_EXACT_DECIMALS = 22;
const MANTISSA_BITS = 52;

/** Espruino's strings hold bytes, so text is given to it as UTF-8. */
export function byteString(text: string): ts.StringLiteral | undefined {
  const bytes = Buffer.from(text, "utf8").toString("latin1");
  return bytes === text ? undefined : factory.createStringLiteral(bytes);
}

/** In steps, each of which is exact and short enough to read as an integer. */
function timesPowerOfTwo(value: ts.Expression, exponent: number): ts.Expression {
  if (exponent === 0) return value;
  const step = Math.min(Math.abs(exponent), MANTISSA_BITS);
  const power = factory.createNumericLiteral(2 ** step);
  return exponent < 0
    ? timesPowerOfTwo(factory.createDivide(value, power), exponent + step)
    : timesPowerOfTwo(factory.createMultiply(value, power), exponent - step);
}

/** The engine adds up the digits of a fraction, rounding each; one division rounds once. */
export function exactNumber(value: number): ts.Expression | undefined {
  if ((Number.isInteger(value) && value <= 2 ** 53) || !Number.isFinite(value)) return undefined;
  for (let decimals = 1; decimals <= MAX_EXACT_DECIMALS; decimals++) {
    const divisor = Number(`1e${decimals}`);
    const digits = Math.round(value * divisor);
    if (!Number.isSafeInteger(digits) || digits / divisor !== value) continue;
    const [top, bottom] = [digits, divisor].map((each) => factory.createNumericLiteral(each));
    return factory.createDivide(top, bottom);
  }
  let exponent = 0;
  let mantissa = value;
  for (; !Number.isInteger(mantissa); exponent--) mantissa *= 2;
  for (; mantissa > 2 ** MANTISSA_BITS && mantissa % 2 === 0; exponent++) mantissa /= 2;
  return timesPowerOfTwo(factory.createNumericLiteral(mantissa), exponent);
}

/** The engine reads `-0` as the integer 0. */
export function negativeZero(): ts.Expression {
  const minusOne = factory.createPrefixMinus(factory.createNumericLiteral(1));
  return factory.createDivide(minusOne, factory.createIdentifier("Infinity"));
}
