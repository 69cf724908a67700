// The text of one value under one specifier: numbers as in C99, and `%s`, `%c` and `%p` as in
// Pigweed's Python.
import { fixed, general, hexadecimal, scientific } from "./floats.ts";
import type { Specifier } from "../../formats/tokens/format.ts";

/** A specifier with its `*` arguments filled in. */
export interface Style {
  readonly conversion: string;
  /** The size that an integer is cut to. */
  readonly bits: number;
  readonly width: number;
  /** Negative when there is none. */
  readonly precision: number;
  readonly leftAlign: boolean;
  readonly zeroPad: boolean;
  readonly alternate: boolean;
  readonly positiveSign: string;
}

export const DEFAULT_FLOAT_PRECISION = 6;
const INTEGER_BITS: Record<string, number> = { hh: 8, h: 16, ll: 64, j: 64 };

export function styleOf(specifier: Specifier, starWidth = 0, starPrecision = -1): Style {
  const { conversion, flags, length } = specifier;
  const width = specifier.width === "*" ? starWidth : (specifier.width ?? 0);
  // C ignores a negative precision. For a string, Pigweed's Python takes it as 0.
  if (conversion === "s") starPrecision = Math.max(starPrecision, 0);
  return {
    conversion,
    bits: INTEGER_BITS[length] ?? 32,
    width: Math.abs(width),
    precision: specifier.precision === "*" ? starPrecision : (specifier.precision ?? -1),
    leftAlign: width < 0 || flags.includes("-"),
    zeroPad: flags.includes("0"),
    alternate: flags.includes("#"),
    positiveSign: flags.includes("+") ? "+" : flags.includes(" ") ? " " : "",
  };
}

export function isCodePoint(value: number | bigint): boolean {
  return value >= 0 && value <= 0x10ffff;
}

/** For `d i u o x X p`, and for `c` with a value that `isCodePoint`. */
export function formatInteger(style: Style, value: number | bigint): string {
  const { conversion, bits, precision } = style;
  if (conversion === "c") return formatString(style, String.fromCodePoint(Number(value)));

  let prefix = "";
  let digits: string;
  if (conversion === "d" || conversion === "i") {
    // A 32-bit specifier is not narrowed: `%ld` from a 64-bit device carries 64 bits.
    const signed = bits < 32 ? BigInt.asIntN(bits, BigInt(value)) : value;
    prefix = signed < 0 ? "-" : style.positiveSign;
    digits = String(signed < 0 ? -signed : signed);
  } else {
    const radix = conversion === "u" ? 10 : conversion === "o" ? 8 : 16;
    digits = toUnsigned(value, bits).toString(radix);
    if (conversion === "p") {
      return pad(style, `${style.positiveSign}0x`, digits.toUpperCase().padStart(8, "0"), false);
    }
    if (conversion === "X") digits = digits.toUpperCase();
    if (style.alternate && radix === 16 && digits !== "0") prefix = `0${conversion}`;
  }
  if (precision >= 0) digits = (digits === "0" ? "" : digits).padStart(precision, "0");
  if (style.alternate && conversion === "o" && digits[0] !== "0") digits = `0${digits}`;
  return pad(style, prefix, digits, style.zeroPad && precision < 0);
}

/** `value` is a binary32. Its sign comes apart from it because JavaScript hides a NaN's. */
export function formatFloat(style: Style, value: number, negative: boolean): string {
  const conversion = style.conversion.toLowerCase();
  const isFinite = Number.isFinite(value);
  let prefix = negative ? "-" : style.positiveSign;
  let digits = Number.isNaN(value) ? "nan" : "inf";
  if (isFinite) {
    digits = floatDigits(style, conversion, Math.abs(value));
    if (style.alternate && !digits.includes(".")) digits = digits.replace(/[ep]|$/, ".$&");
    if (conversion === "a") prefix += "0x";
  }
  const text = pad(style, prefix, digits, style.zeroPad && isFinite);
  return conversion === style.conversion ? text : text.toUpperCase();
}

/** Width and precision count code points. */
export function formatString({ width, precision, leftAlign }: Style, value: string): string {
  if (width === 0 && precision < 0) return value;
  const kept = precision < 0 ? [...value] : [...value].slice(0, precision);
  const padding = " ".repeat(Math.max(0, width - kept.length));
  return leftAlign ? kept.join("") + padding : padding + kept.join("");
}

export function toUnsigned(value: number | bigint, bits: number): number | bigint {
  if (typeof value === "number") {
    if (bits === 32) return value >>> 0;
    if (bits === 64 && value >= 0) return value;
  }
  return BigInt.asUintN(bits, BigInt(value));
}

function floatDigits(style: Style, conversion: string, magnitude: number): string {
  if (conversion === "a") return hexadecimal(magnitude, style.precision);
  const precision = style.precision < 0 ? DEFAULT_FLOAT_PRECISION : style.precision;
  if (conversion === "f") return fixed(magnitude, precision);
  if (conversion === "e") return scientific(magnitude, precision);
  return general(magnitude, precision, style.alternate);
}

function pad(style: Style, prefix: string, digits: string, withZeros: boolean): string {
  if (style.width <= prefix.length + digits.length) return prefix + digits;
  if (style.leftAlign) return (prefix + digits).padEnd(style.width);
  if (withZeros) return prefix + digits.padStart(style.width - prefix.length, "0");
  return (prefix + digits).padStart(style.width);
}
