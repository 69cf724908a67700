// Failed conversions, spelled as Pigweed's Python spells them so that the two can be compared.
import { isCodePoint, styleOf, toUnsigned } from "./conversions.ts";
import { valueKind } from "../../formats/tokens/format.ts";
import type { Conversion, Value } from "./printf.ts";
import { decodeUtf8, escapeByte } from "../../formats/tokens/text-encoding.ts";

/** Such as `<[%d MISSING]>` or `<[%d SKIPPED (2)]>`. */
export function describeFailure(conversion: Conversion, bytes: Uint8Array): string {
  const value = describeValues(conversion, bytes);
  return `<[${conversion.specifier.text} ${conversion.status}${value && ` (${value})`}]>`;
}

function describeValues({ specifier, values, start, end }: Conversion, bytes: Uint8Array): string {
  const describe = (value: Value | undefined, index: number): string => {
    if (value === undefined) return "None";
    if (index < values.length - 1) return String(value);
    if (typeof value === "string") return values.length > 1 ? `'${value}'` : value;
    if (valueKind(specifier) === "float") return describeFloat(Number(value));
    if ("ouxXp".includes(specifier.conversion))
      return String(toUnsigned(value, Math.max(styleOf(specifier).bits, 32)));
    const isCharacter = specifier.conversion === "c" && isCodePoint(value);
    return isCharacter ? String.fromCodePoint(Number(value)) : String(value);
  };
  if (values.length > 1) return `(${values.map(describe).join(", ")})`;
  if (specifier.conversion === "s" && end > start) {
    const content = bytes.subarray(start + 1, end);
    return decodeUtf8(content) ?? describeBytes(content);
  }
  return values[0] === undefined ? "" : describe(values[0], 0);
}

function describeBytes(bytes: Uint8Array): string {
  const text = String.fromCharCode(...bytes);
  const quote = text.includes("'") && !text.includes('"') ? '"' : "'";
  const escaped = text.replace(/[^ -~]|[\\'"]/g, (character) => {
    if (`'"`.includes(character)) return character === quote ? `\\${quote}` : character;
    const hasShortEscape = "\\\t\n\r".includes(character);
    return hasShortEscape
      ? JSON.stringify(character).slice(1, -1)
      : escapeByte(character.charCodeAt(0));
  });
  return quote + escaped + quote;
}

function describeFloat(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : value < 0 ? "-inf" : "inf";
  const magnitude = Math.abs(value);
  if (magnitude >= 1e16 || (magnitude > 0 && magnitude < 1e-4)) {
    return value.toExponential().replace(/(?<=e.)\d$/, "0$&");
  }
  return Number.isInteger(value) ? `${Object.is(value, -0) ? "-" : ""}${value}.0` : String(value);
}
