// The general way to format a message: it handles every specifier and every failure.
// template.ts is the fast way, for messages that decode cleanly.
import { ArgumentReader, type Failure } from "./argument-reader.ts";
import { formatFloat, formatInteger, formatString, isCodePoint, styleOf } from "./conversions.ts";
import { describeFailure } from "./failures.ts";
import {
  exceedsLimit,
  parseFormat,
  valueKind,
  type FormatPart,
  type Specifier,
} from "../../formats/tokens/format.ts";

export type Value = number | bigint | string;

/** Where arguments come from: an encoded message, or JavaScript values. */
interface ArgumentSource {
  failure: Failure | undefined;
  readonly negative: boolean;
  readonly position: number;
  integer(bits: number): number | bigint;
  float(): number;
  string(): string;
}

export interface Conversion {
  readonly specifier: Specifier;
  readonly status: "OK" | "SKIPPED" | Failure;
  /** The formatted value, or else the specifier itself. */
  readonly text: string;
  /** What was read for each `*` and for the value; undefined where that failed. */
  readonly values: readonly (Value | undefined)[];
  /** The part of the source that was consumed. */
  readonly start: number;
  readonly end: number;
}

export interface Formatted {
  /** The text of each part of the format. */
  readonly pieces: string[];
  readonly conversions: Conversion[];
  readonly failures: number;
  readonly bytesLeft: number;
  /** Every conversion succeeded, and no bytes are left. */
  readonly ok: boolean;
}

/** Formats the encoded arguments in `bytes[start, end)`. */
export function formatEncoded(
  parts: readonly FormatPart[],
  bytes: Uint8Array,
  start: number,
  end: number,
  showErrors = false,
): Formatted {
  const reader = new ArgumentReader().reset(bytes, start, end);
  const conversions = convertAll(parts, reader);
  const pieces = piecesOf(parts, conversions, (conversion) =>
    showErrors && conversion.status !== "OK" ? describeFailure(conversion, bytes) : conversion.text,
  );
  const failures = conversions.filter(({ status }) => status !== "OK").length;
  const bytesLeft = end - reader.position;
  return { pieces, conversions, failures, bytesLeft, ok: failures === 0 && bytesLeft === 0 };
}

/** What the host would print had a device sent these values: 32-bit integers wrap, floats narrow. */
export function formatValues(format: string, values: readonly unknown[]): string {
  const parts = parseFormat(format);
  return piecesOf(parts, convertAll(parts, new ValueSource(values)), ({ text }) => text).join("");
}

/** Reads one specifier's arguments and formats them. */
export function convert(specifier: Specifier, source: ArgumentSource): Conversion {
  const start = source.position;
  const values: (Value | undefined)[] = [];
  const finish = (status: Conversion["status"], text = specifier.text): Conversion => {
    return { specifier, status, text, values, start, end: source.position };
  };
  if (specifier.problem) return finish("ERROR");
  if (specifier.conversion === "%") return finish("OK", "%");

  let failure: Failure | undefined;
  const read = <T extends Value>(next: () => T): T => {
    source.failure = undefined;
    const value = next();
    values.push(source.failure ? undefined : value);
    if (failure !== "ERROR") failure = source.failure ?? failure;
    return value;
  };
  const width = specifier.width === "*" ? Number(read(() => source.integer(32))) : 0;
  const precision = specifier.precision === "*" ? Number(read(() => source.integer(32))) : -1;
  const style = styleOf(specifier, width, precision);
  const kind = valueKind(specifier);
  const value = read(() =>
    kind === "string"
      ? source.string()
      : kind === "float"
        ? source.float()
        : source.integer(style.bits),
  );

  if (failure) return finish(failure);
  if (exceedsLimit(style.conversion, width, precision)) return finish("ERROR");
  if (typeof value === "string") return finish("OK", formatString(style, value));
  if (kind === "float") return finish("OK", formatFloat(style, Number(value), source.negative));
  if (style.conversion === "c" && !isCodePoint(value)) return finish("ERROR");
  return finish("OK", formatInteger(style, value));
}

/** After one failure the arguments may be out of step, so later values are read but not trusted. */
function convertAll(parts: readonly FormatPart[], source: ArgumentSource): Conversion[] {
  let failed = false;
  return parts
    .filter((part) => typeof part !== "string")
    .map((specifier) => {
      const conversion = convert(specifier, source);
      const isSkipped = failed && specifier.text !== "%%";
      failed ||= conversion.status !== "OK";
      return isSkipped ? { ...conversion, status: "SKIPPED", text: specifier.text } : conversion;
    });
}

function piecesOf(
  parts: readonly FormatPart[],
  conversions: Conversion[],
  show: (conversion: Conversion) => string,
): string[] {
  let next = 0;
  return parts.map((part) => (typeof part === "string" ? part : show(conversions[next++])));
}

class ValueSource implements ArgumentSource {
  failure: Failure | undefined;
  negative = false;
  position = 0;

  constructor(private readonly values: readonly unknown[]) {}

  integer(bits: number): bigint {
    const value = this.next();
    const whole = typeof value === "bigint" ? value : Math.trunc(Number(value));
    const isUsable = typeof whole === "bigint" || Number.isFinite(whole);
    return BigInt.asIntN(Math.max(bits, 32), isUsable ? BigInt(whole) : 0n);
  }

  float(): number {
    const value = Math.fround(Number(this.next()));
    this.negative = value < 0 || Object.is(value, -0);
    return value;
  }

  string(): string {
    return String(this.next());
  }

  private next(): unknown {
    if (this.position >= this.values.length) this.failure = "MISSING";
    return this.values[this.position++];
  }
}
