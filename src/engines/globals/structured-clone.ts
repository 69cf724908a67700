import { isBox, nameInTag, tagOf } from "./kinds.ts";
import { namedError } from "./named-error.ts";

type Constructor = new (...args: unknown[]) => object;
type Fields = Record<string, unknown>;

const ERROR_PREFIXES = ["Eval", "Range", "Reference", "Syntax", "Type", "URI"];

function globalClass(name: string): Constructor {
  return (globalThis as Fields)[name] as Constructor;
}

function uncloneable(what: string): Error {
  return namedError("DataCloneError", `${what} could not be cloned.`);
}

function define(object: object, key: string, value: unknown, enumerable: boolean): void {
  Object.defineProperty(object, key, { value, enumerable, writable: true, configurable: true });
}

/** The copy of `source`, as yet without the values that it holds. */
function shellOf(source: object, copyOf: (value: unknown) => unknown): object {
  if (Array.isArray(source)) return new Array<unknown>(source.length);
  const tag = tagOf(source);
  const Kind = globalClass(nameInTag(tag));
  if (ArrayBuffer.isView(source)) {
    const size = (source as Uint8Array).length ?? source.byteLength;
    return new Kind(copyOf(source.buffer), source.byteOffset, size);
  }
  if (source instanceof Error) {
    const isStandard = ERROR_PREFIXES.some((prefix) => source.name === `${prefix}Error`);
    return new (isStandard ? globalClass(source.name) : Error)(source.message);
  }
  if (tag === "[object ArrayBuffer]") return (source as ArrayBuffer).slice(0);
  if (isBox(tag)) return Object(source.valueOf()) as object;
  if (tag === "[object Date]" || tag === "[object RegExp]") return new Kind(source);
  if (tag === "[object Map]" || tag === "[object Set]") return new Kind();
  // A table's buffer lies in flash, and is no ArrayBuffer.
  if (tag === "[object Object]" || !Kind) return {};
  throw uncloneable(tag);
}

function fill(copy: object, source: object, copyOf: (value: unknown) => unknown): void {
  const tag = tagOf(copy);
  if (tag === "[object Map]") {
    for (const [key, value] of source as Map<unknown, unknown>) {
      (copy as Map<unknown, unknown>).set(copyOf(key), copyOf(value));
    }
  } else if (tag === "[object Set]") {
    for (const value of source as Set<unknown>) (copy as Set<unknown>).add(copyOf(value));
  } else if (source instanceof Error) {
    define(copy, "stack", source.stack, false);
    if ("cause" in source) define(copy, "cause", copyOf(source.cause), false);
  } else if (tag === "[object Object]" || Array.isArray(copy)) {
    for (const key of Object.keys(source)) define(copy, key, copyOf((source as Fields)[key]), true);
  }
}

/** It does not recurse, so the stack sets no limit to the depth. */
export function structuredClone<Value>(value: Value): Value {
  const copies = new Map<object, object>();
  const copyOf = (source: unknown): unknown => {
    if (typeof source === "function" || typeof source === "symbol")
      throw uncloneable(`A ${typeof source}`);
    if (typeof source !== "object" || source === null) return source;
    if (!copies.has(source)) copies.set(source, shellOf(source, copyOf));
    return copies.get(source);
  };
  const result = copyOf(value) as Value;
  for (const [source, copy] of copies) fill(copy, source, copyOf);
  return result;
}
