import type { ArgumentReader } from "./argument-reader.ts";
import {
  DEFAULT_FLOAT_PRECISION,
  formatFloat,
  formatInteger,
  formatString,
  styleOf,
  type Style,
} from "./conversions.ts";
import { fixed } from "./floats.ts";
import { valueKind, type FormatPart, type Specifier } from "../../formats/tokens/format.ts";
import { convert } from "./printf.ts";

const enum Operation {
  Signed,
  Unsigned,
  Integer,
  Fixed,
  Float,
  String,
  General,
}

/** A conversion and the literal text after it. */
interface Step {
  readonly operation: Operation;
  readonly specifier: Specifier;
  readonly style: Style;
  suffix: string;
}

/** A format prepared once, for messages that decode cleanly. */
export class Template {
  private readonly prefix: string;
  private readonly steps: Step[] = [];
  /** Whether the literal text is all printable ASCII other than `$`. */
  readonly plain: boolean;

  constructor(parts: readonly FormatPart[]) {
    const literals = [""];
    for (const part of parts) {
      if (typeof part === "string" || part.text === "%%") {
        literals[literals.length - 1] += typeof part === "string" ? part : "%";
      } else {
        const style = styleOf(part);
        this.steps.push({ operation: operationFor(part), specifier: part, style, suffix: "" });
        literals.push("");
      }
    }
    this.prefix = compact(literals[0]);
    this.steps.forEach((step, index) => (step.suffix = compact(literals[index + 1])));
    this.plain = /^[ -#%-~]*$/.test(literals.join(""));
  }

  /** The text, if the format takes no arguments. */
  get constant(): string | undefined {
    return this.steps.length === 0 ? this.prefix : undefined;
  }

  /** The result means nothing if the reader has a failure afterwards. */
  render(reader: ArgumentReader): string {
    const { steps } = this;
    let text = this.prefix;
    for (let i = 0; i < steps.length; i++) {
      const step = steps[i];
      text = text + renderStep(step, reader) + step.suffix;
    }
    return text;
  }
}

function renderStep(step: Step, reader: ArgumentReader): string {
  const { style } = step;
  switch (step.operation) {
    case Operation.Signed:
      return `${reader.integer()}`;
    case Operation.Unsigned: {
      const value = reader.integer();
      const isAsRead = typeof value === "number" && value >= 0 && value <= 0xffffffff;
      return isAsRead ? `${value}` : formatInteger(style, value);
    }
    case Operation.Integer:
      return formatInteger(style, reader.integer());
    case Operation.Fixed: {
      const value = reader.float();
      if (!Number.isFinite(value)) return formatFloat(style, value, reader.negative);
      const precision = style.precision < 0 ? DEFAULT_FLOAT_PRECISION : style.precision;
      return reader.negative ? "-" + fixed(-value, precision) : fixed(value, precision);
    }
    case Operation.Float:
      return formatFloat(style, reader.float(), reader.negative);
    case Operation.String:
      return formatString(style, reader.string());
    case Operation.General: {
      const earlierFailure = reader.failure;
      const { status, text } = convert(step.specifier, reader);
      reader.failure = status === "OK" ? earlierFailure : "ERROR";
      reader.plain = false;
      return text;
    }
  }
}

function operationFor(specifier: Specifier): Operation {
  const { conversion, flags, width, precision, length, problem } = specifier;
  if (problem || width === "*" || precision === "*" || conversion === "c") return Operation.General;
  const kind = valueKind(specifier);
  if (kind === "string") return Operation.String;
  const isBare = flags === "" && width === undefined;
  if (kind === "float") return isBare && conversion === "f" ? Operation.Fixed : Operation.Float;
  if (!isBare || precision !== undefined || length.startsWith("h")) return Operation.Integer;
  if (conversion === "d" || conversion === "i") return Operation.Signed;
  return conversion === "u" ? Operation.Unsigned : Operation.Integer;
}

/**
 * A slice of a string with `■` in it takes two bytes a character in V8, and so does all that is
 * joined to it, which then is slow to write out. A parsed copy takes one byte where it can.
 */
function compact(text: string): string {
  return JSON.parse(JSON.stringify(text)) as string;
}
