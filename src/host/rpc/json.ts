// Messages in protobuf's JSON form, for the command line.
import protobuf from "protobufjs";
import protojson from "protobufjs/ext/protojson.js";
import { messageOf, UserError } from "../../base/errors.ts";
import { safeLine } from "../../base/terminal.ts";
import { encodeBase64 } from "../tokens/base64.ts";
import { presentFields } from "./messages.ts";

type Fields = Record<string, unknown>;

const FLOAT_DIGITS = 9;

export function encodeJson(type: protobuf.Type, text: string): Uint8Array {
  try {
    return type.encode(protojson.fromJsonString(type, text)).finish();
  } catch (error) {
    const cause = messageOf(error).replace(/^\./, "");
    throw new UserError(safeLine(`${cause}; the request has the form ${outline(type)}`));
  }
}

/** 21.3 as a float is 21.299999237060547 as a double. */
export function shortestFloat(value: number): number {
  for (let digits = 1; digits < FLOAT_DIGITS; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return Number(value.toPrecision(FLOAT_DIGITS));
}

function jsonValue({ resolvedType, type }: protobuf.Field, value: unknown): unknown {
  if (resolvedType instanceof protobuf.Type) return jsonMessage(resolvedType, value as Fields);
  if (resolvedType) return resolvedType.valuesById[value as number] ?? value;
  if (type === "bytes") return encodeBase64(value as Uint8Array);
  if (type.endsWith("64") || (typeof value === "number" && !Number.isFinite(value))) {
    return String(value);
  }
  return type === "float" ? shortestFloat(value as number) : value;
}

/** Unlike protobufjs's, this shows zeros: a reading of 0 is still a reading. */
function jsonMessage(type: protobuf.Type, decoded: Fields): unknown {
  if (type.fullName.startsWith(".google.protobuf.")) return protojson.toJson(type, decoded);
  const entries = presentFields(type, decoded).map((field) => {
    const value = decoded[field.name];
    const convert = (element: unknown): unknown => jsonValue(field, element);
    return [field.jsonName, field.repeated ? (value as unknown[]).map(convert) : convert(value)];
  });
  return Object.fromEntries(entries);
}

export function decodeJson(type: protobuf.Type, bytes: Uint8Array): unknown {
  return jsonMessage(type, type.decode(bytes) as unknown as Fields);
}

/** A message's own fields on one line: `{periodMs: uint32, tags: string[]}`. */
export function outline(type: protobuf.Type): string {
  const fields = type.fieldsArray.map(
    ({ jsonName, resolvedType, type: scalar, repeated, partOf }) => {
      const name = resolvedType?.name ?? scalar;
      return `${jsonName}${partOf ? "?" : ""}: ${name}${repeated ? "[]" : ""}`;
    },
  );
  return `{${fields.join(", ")}}`;
}
