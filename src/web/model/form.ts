// What has been typed into a request's form, and the request in protobuf's JSON that it makes.
import protobuf from "protobufjs";
import { UserError } from "../../base/errors.ts";
import { encodeBase64 } from "../../host/tokens/base64.ts";

/** A scalar as it was typed, or a message. Undefined and "" leave a field out. */
export type Draft = string | MessageDraft | undefined;
export interface MessageDraft {
  [field: string]: Draft | EntryDraft[];
}
/** An element of a repeated field, or with `key` of a map. */
export interface EntryDraft {
  key?: string;
  value: Draft;
}

/** The type to show a form for. Google's own types have a JSON form of their own, which is typed. */
export function messageTypeOf({ resolvedType }: protobuf.Field): protobuf.Type | undefined {
  const isMessage = resolvedType instanceof protobuf.Type;
  return isMessage && !isWellKnown(resolvedType) ? resolvedType : undefined;
}

export function isWellKnown(type: protobuf.Type): boolean {
  return type.fullName.startsWith(".google.protobuf.");
}

export function wellKnownValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text; // A timestamp or a duration, without its quotes.
  }
}

function bytesValue({ name }: protobuf.Field, text: string): string {
  const digits = text.replace(/0x|[\s,:]/gi, "");
  if (!/^([\da-f]{2})*$/i.test(digits))
    throw new UserError(`${name} takes bytes in hex, such as 01 ff`);
  return encodeBase64(Uint8Array.from(digits.match(/../g) ?? [], (pair) => parseInt(pair, 16)));
}

function jsonValue(field: protobuf.Field, draft: Draft): unknown {
  const message = messageTypeOf(field);
  if (message) return draftToJson(message, typeof draft === "object" ? draft : {});
  const text = typeof draft === "string" ? draft : "";
  if (field.resolvedType instanceof protobuf.Type) return wellKnownValue(text);
  if (field.resolvedType) return text || Object.keys(field.resolvedType.values)[0];
  if (field.type === "bool") return text === "true";
  if (field.type === "bytes") return bytesValue(field, text);
  if (field.type === "string") return text;
  // Numbers stay text, which JSON allows and which keeps all 64 bits.
  return /^0x[\da-f]+$/i.test(text.trim()) ? BigInt(text).toString() : text.trim() || "0";
}

export function draftToJson(type: protobuf.Type, draft: MessageDraft): Record<string, unknown> {
  const entries = type.fieldsArray.flatMap((field): [string, unknown][] => {
    const given = Object.hasOwn(draft, field.name) ? draft[field.name] : undefined;
    field.resolve();
    if (given === undefined || given === "") return [];
    if (!Array.isArray(given)) return [[field.jsonName, jsonValue(field, given)]];
    const pairs = given.map(({ key = "", value }) => [key, jsonValue(field, value)] as const);
    return [
      [field.jsonName, field.map ? Object.fromEntries(pairs) : pairs.map(([, value]) => value)],
    ];
  });
  return Object.fromEntries(entries);
}
