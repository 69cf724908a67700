import type { ArgumentReader } from "./argument-reader.ts";
import {
  FIELD_START,
  MESSAGE_KEY,
  NO_FIELDS,
  splitFields,
  splitFormat,
  type FieldFormat,
  type Fields,
} from "./fields.ts";
import type { FormatPart } from "../../formats/tokens/format.ts";
import { DEFAULT_PREFIX } from "./nested.ts";
import { Template } from "./template.ts";

export interface DecodedLog {
  /** Undefined for a log that came as plain text. */
  token: number | undefined;
  /** Exactly one string fitted the arguments. */
  ok: boolean;
  message: string;
  /** Every field but `msg`. Logs may share the object. */
  fields: Fields;
  /** If true, the message and each field made from an argument hold only printable ASCII. */
  printable: boolean;
}

interface Expander {
  readonly prefix: string;
  expand(text: string): string;
}

/** A database string prepared for decoding as a log, with its fields split once. */
export class LogFormat {
  /** The fields, if the format spells out all their markers and has a message. */
  private readonly layout: FieldFormat[] | undefined;
  /**
   * Purslane's logs, which alone have a level field, keep the fields of their format whatever the
   * arguments say. Pigweed splits after formatting, so an argument of its logs may add fields.
   */
  private readonly sealed: boolean;
  private readonly constants: Fields;
  private readonly variables: { key: string; template: Template }[] = [];
  /** Whether, with plain arguments, the log is printable and cannot hold a token or a marker. */
  private readonly plain: boolean;

  constructor(
    private readonly token: number,
    private readonly parts: readonly FormatPart[],
    private readonly expander: Expander,
  ) {
    const fields = splitFormat(this.parts) ?? [];
    const keys = new Set(fields.map(({ key }) => key));
    this.layout = keys.has(MESSAGE_KEY) && keys.size === fields.length ? fields : undefined;
    this.sealed = this.layout !== undefined && keys.has("level");

    const constants: Record<string, string> = {};
    for (const { key, parts } of this.layout ?? [{ key: MESSAGE_KEY, parts: this.parts }]) {
      const template = new Template(parts);
      const { constant } = template;
      const isFinal = constant !== undefined && !constant.includes(expander.prefix);
      if (key !== MESSAGE_KEY) constants[key] = constant ?? "";
      if (key === MESSAGE_KEY || !isFinal) this.variables.push({ key, template });
    }
    this.constants = this.layout ? constants : NO_FIELDS;
    this.plain =
      expander.prefix === DEFAULT_PREFIX && this.variables.every(({ template }) => template.plain);
  }

  /** The fast path. Undefined if a conversion fails or bytes are left over. */
  decode(reader: ArgumentReader): DecodedLog | undefined {
    const { variables, token } = this;
    let message = "";
    let fields = this.constants;
    if (variables.length === 1) {
      message = variables[0].template.render(reader);
    } else {
      const values = { ...fields };
      for (let i = 0; i < variables.length; i++) {
        const { key, template } = variables[i];
        if (key === MESSAGE_KEY) message = template.render(reader);
        else values[key] = template.render(reader);
      }
      fields = values;
    }
    if (reader.failure !== undefined || reader.position !== reader.end) return undefined;
    if (this.plain && reader.plain) return { token, ok: true, message, fields, printable: true };
    return this.finish(true, message, fields);
  }

  /** Builds the log from the text of each of `parts`, as `formatEncoded` gives it. */
  assemble(pieces: readonly string[], ok: boolean): DecodedLog {
    if (!this.layout) return this.finish(ok, pieces.join(""), NO_FIELDS);
    const converted = pieces.filter((_, index) => typeof this.parts[index] !== "string");
    let next = 0;
    const textOf = (part: FormatPart): string =>
      typeof part === "string" ? part : converted[next++];
    const { [MESSAGE_KEY]: message, ...fields } = Object.fromEntries(
      this.layout.map(({ key, parts }) => [key, parts.map(textOf).join("")]),
    );
    return this.finish(ok, message, fields);
  }

  /** Expands nested tokens, then takes any fields that only now have appeared. */
  private finish(ok: boolean, message: string, fields: Fields): DecodedLog {
    const { expander, layout, token } = this;
    message = expander.expand(message);
    let mayHaveMarkers = message.includes(FIELD_START);
    if (this.variables.length > 1) {
      const expanded = { ...fields };
      for (const { key } of this.variables) {
        if (key === MESSAGE_KEY) continue;
        expanded[key] = expander.expand(fields[key]);
        mayHaveMarkers ||= expanded[key].includes(FIELD_START);
      }
      fields = expanded;
    }
    if (mayHaveMarkers && !this.sealed) {
      const marked = layout?.map(
        ({ key }) => `■${key}♦${key === MESSAGE_KEY ? message : fields[key]}`,
      );
      ({ message, fields } = splitFields(marked?.join("") ?? message));
    }
    return { token, ok, message, fields, printable: false };
  }
}
