// Messages in protobuf's JSON form, for the command line.
import protobuf from "protobufjs";
import protojson from "protobufjs/ext/protojson.js";
import { messageOf, UserError } from "../../base/errors.ts";
import { scanJson } from "../../base/json.ts";
import { safeLine } from "../../base/terminal.ts";
import { encodeBase64 } from "../tokens/base64.ts";
import { presentFields } from "./messages.ts";

type Fields = Record<string, unknown>;

const FLOAT_DIGITS = 9;

/** protobufjs would send a default in the place of a required field. */
function checkRequired(type: protobuf.Type, message: Fields): void {
  for (const field of type.fieldsArray) {
    if (!Object.hasOwn(message, field.name)) {
      if (field.required)
        throw new Error(`${type.name} lacks its required field ${jsonName(field)}`);
    } else if (field.resolvedType instanceof protobuf.Type) {
      const value = message[field.name] as Fields;
      const elements = field.repeated || field.map ? Object.values(value) : [value];
      for (const element of elements) checkRequired(field.resolvedType, element as Fields);
    }
  }
}

export function encodeJson(type: protobuf.Type, text: string): Uint8Array {
  try {
    scanJson(text);
    const message = protojson.fromJsonString(type, text);
    checkRequired(type, message as unknown as Fields);
    return type.encode(message).finish();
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
  if (resolvedType?.fullName === ".google.protobuf.NullValue") return null;
  if (resolvedType) return resolvedType.valuesById[value as number] ?? value;
  if (type === "bytes") return encodeBase64(value as Uint8Array);
  if (type.endsWith("64") || (typeof value === "number" && !Number.isFinite(value))) {
    return String(value);
  }
  return type === "float" ? shortestFloat(value as number) : value;
}

function jsonKey({ keyType }: protobuf.MapField, key: string): string {
  if (!keyType.endsWith("64")) return key;
  return String(protobuf.util.longFromKey(key, /^(uint|fixed)/.test(keyType)));
}

/** An extension goes by its full name, in brackets. */
function jsonName({ declaringField, jsonName: name }: protobuf.Field): string {
  if (!declaringField) return name;
  const scope = declaringField.parent?.fullName ?? "";
  return `[${`${scope}.${declaringField.protoName ?? declaringField.name}`.slice(1)}]`;
}

/** Unlike protobufjs's, this shows zeros: a reading of 0 is still a reading. */
function jsonMessage(type: protobuf.Type, decoded: Fields): unknown {
  if (type.fullName.startsWith(".google.protobuf.")) return protojson.toJson(type, decoded);
  const entries = presentFields(type, decoded).map((field) => {
    const value = decoded[field.name];
    const convert = (element: unknown): unknown => jsonValue(field, element);
    if (field instanceof protobuf.MapField) {
      const pairs = Object.entries(value as Fields);
      const json = pairs.map(([key, element]) => [jsonKey(field, key), convert(element)]);
      return [jsonName(field), Object.fromEntries(json)];
    }
    return [jsonName(field), field.repeated ? (value as unknown[]).map(convert) : convert(value)];
  });
  return Object.fromEntries(entries);
}

export function decodeJson(type: protobuf.Type, bytes: Uint8Array): unknown {
  return jsonMessage(type, type.decode(bytes) as unknown as Fields);
}

/** A message's own fields on one line: `{periodMs: uint32, tags: string[]}`. */
export function outline(type: protobuf.Type): string {
  const fields = type.fieldsArray.map((field) => {
    const element = field.resolvedType?.name ?? field.type;
    const name = field instanceof protobuf.MapField ? `map<${field.keyType}, ${element}>` : element;
    return `${jsonName(field)}${field.partOf ? "?" : ""}: ${name}${field.repeated ? "[]" : ""}`;
  });
  return `{${fields.join(", ")}}`;
}
