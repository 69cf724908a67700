// Between the plain objects that generated types describe and protobufjs's messages.
import protobuf from "protobufjs";

type Fields = Record<string, unknown>;

function isUnsigned(type: string): boolean {
  return /^(uint|fixed)/.test(type);
}

/** protobufjs would wrap, round or stringify a wrong value without a word. */
function checkScalar(field: protobuf.Field, value: unknown, path: string): unknown {
  const type = field.resolvedType ? "int32" : field.type;
  const demand = (holds: boolean, expected: string): unknown => {
    if (!holds) throw new TypeError(`${path} must be ${expected}`);
    return value;
  };
  if (type === "string") return demand(typeof value === "string", "a string");
  if (type === "bool") return demand(typeof value === "boolean", "a boolean");
  if (type === "bytes") return demand(value instanceof Uint8Array, "a Uint8Array");
  if (type === "float" || type === "double") return demand(typeof value === "number", "a number");
  if (type.endsWith("32")) {
    const fits =
      typeof value === "number" && (isUnsigned(type) ? value >>> 0 : value | 0) === value;
    return demand(fits, `an integer that fits ${type}`);
  }
  const wrap = isUnsigned(type) ? BigInt.asUintN : BigInt.asIntN;
  demand(typeof value === "bigint" && wrap(64, value) === value, `a bigint that fits ${type}`);
  const half = (shift: bigint): number => Number(BigInt.asIntN(32, (value as bigint) >> shift));
  return { low: half(0n), high: half(32n) };
}

function checkField(field: protobuf.Field, value: unknown, path: string): unknown {
  const { resolvedType } = field;
  const check = (element: unknown, at: string): unknown =>
    resolvedType instanceof protobuf.Type
      ? checkMessage(resolvedType, element, at)
      : checkScalar(field, element, at);
  if (!field.repeated) return check(value, path);
  if (!Array.isArray(value)) throw new TypeError(`${path} must be an array`);
  return Array.from(value, (element, index) => check(element, `${path}[${index}]`));
}

function checkMessage(type: protobuf.Type, message: unknown, path: string): Fields {
  if (typeof message !== "object" || message === null || Array.isArray(message)) {
    throw new TypeError(`${path} must be an object`);
  }
  const checked: Fields = {};
  for (const [name, value] of Object.entries(message)) {
    if (!Object.hasOwn(type.fields, name)) throw new TypeError(`${path} has no field ${name}`);
    if (value !== undefined)
      checked[name] = checkField(type.fields[name], value, `${path}.${name}`);
  }
  for (const { name, oneof } of type.oneofsArray) {
    const members = oneof.filter((member) => member in checked);
    if (members.length > 1) {
      throw new TypeError(`${path} sets ${members.join(" and ")}, of one oneof (${name})`);
    }
  }
  return checked;
}

/** Throws a TypeError that names the field, if `message` does not fit `type`. */
export function encodeMessage(type: protobuf.Type, message: unknown): Uint8Array {
  return type.encode(checkMessage(type, message, type.name)).finish();
}

function plainValue(field: protobuf.Field, value: unknown): unknown {
  const { resolvedType, type } = field;
  if (resolvedType instanceof protobuf.Type) return plainMessage(resolvedType, value as Fields);
  if (resolvedType) return value;
  if (type === "bytes") return Uint8Array.from(value as Uint8Array);
  return type.endsWith("64") ? BigInt(String(value)) : value;
}

function mayBeAbsent({ repeated, map, hasPresence, resolvedType }: protobuf.Field): boolean {
  return !repeated && !map && (hasPresence || resolvedType instanceof protobuf.Type);
}

/** The fields that `decoded` has, with the defaults of those that cannot be absent. */
export function presentFields(type: protobuf.Type, decoded: Fields): protobuf.Field[] {
  return type.fieldsArray.filter(
    (field) => !mayBeAbsent(field) || Object.hasOwn(decoded, field.name),
  );
}

function plainMessage(type: protobuf.Type, decoded: Fields): Fields {
  const plain: Fields = {};
  for (const field of presentFields(type, decoded)) {
    const value = decoded[field.name];
    plain[field.name] = field.repeated
      ? (value as unknown[]).map((element) => plainValue(field, element))
      : plainValue(field, value);
  }
  return plain;
}

export function decodeMessage(type: protobuf.Type, bytes: Uint8Array): Fields {
  return plainMessage(type, type.decode(bytes) as unknown as Fields);
}
