// Node's `util.format`. The build does what it can of this beforehand, and calls the parts it needs.

import { plainText } from "./inspect-text.ts";
import { inspect } from "./inspect.ts";

export { plainText };

const CONVERSIONS = "sdifjoOc";

/** A value that follows the format. */
export function valueText(value: unknown): string {
  return typeof value === "string" ? value : inspect(value);
}

/** Each with a space before it. */
export function valuesText(values: Iterable<unknown>): string {
  let text = "";
  for (const value of values as unknown[]) text += ` ${valueText(value)}`;
  return text;
}

function hasTextOfItsOwn(object: object): boolean {
  const isBuiltIn =
    Array.isArray(object) ||
    object instanceof Error ||
    "byteLength" in object ||
    "getTime" in object;
  return (
    !isBuiltIn &&
    typeof object.toString === "function" &&
    object.toString !== Object.prototype.toString
  );
}

/** `value`, as `%s`, `%d` and the others show it. */
export function converted(conversion: string, value: unknown): string {
  if (conversion === "c") return "";
  if (conversion === "j") return String(JSON.stringify(value));
  if (conversion === "o" || conversion === "O") return inspect(value, conversion === "o" ? 4 : 2);
  if (conversion === "s") {
    const isData = typeof value === "object" && value !== null && !hasTextOfItsOwn(value);
    return isData ? inspect(value, 0) : plainText(value);
  }
  if (typeof value === "symbol") return "NaN";
  if (conversion === "f") return plainText(parseFloat(String(value)));
  if (typeof value === "bigint") return plainText(value);
  return plainText(conversion === "d" ? Number(value) : parseInt(String(value)));
}

export function format(...values: unknown[]): string {
  const first = values[0];
  if (typeof first !== "string" || values.length === 1) return valuesText(values).slice(1);
  let text = "";
  let next = 1;
  let start = 0;
  for (
    let at = first.indexOf("%");
    at >= 0 && at < first.length - 1;
    at = first.indexOf("%", at + 2)
  ) {
    const conversion = first[at + 1];
    const takesValue = next < values.length && CONVERSIONS.includes(conversion);
    if (!takesValue && conversion !== "%") continue;
    text += first.slice(start, at) + (takesValue ? converted(conversion, values[next++]) : "%");
    start = at + 2;
  }
  return text + first.slice(start) + valuesText(values.slice(next));
}
