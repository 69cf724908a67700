// Values as Node's `util.inspect` shows them by default.

import {
  counted,
  enclosed,
  hexByte,
  inColumns,
  keyText,
  plainText,
  stringText,
} from "./inspect-text.ts";
import { isBox, nameInTag, tagOf } from "./kinds.ts";

const MAX_ITEMS = 100;
/** Only this many levels, counted from the innermost, share a line. */
const LEVELS_ON_A_LINE = 3;
const MIN_ITEMS_FOR_COLUMNS = 7;

type Key = string | symbol;
type List = ArrayLike<unknown>;

/** Undefined for an object with no prototype. */
function classNameOf(object: object): string | undefined {
  for (
    let each: object | null = object;
    each;
    each = Object.getPrototypeOf(each) as object | null
  ) {
    const made: unknown = Object.getOwnPropertyDescriptor(each, "constructor")?.value;
    if (typeof made === "function" && made.name && made.prototype && object instanceof made)
      return made.name;
  }
  return undefined;
}

function isIndex(key: string): boolean {
  return String(+key >>> 0) === key;
}

function keysOf(object: object, isIndexed: boolean): Key[] {
  // A long list is taken to have only items: listing its keys could use up the heap.
  if (isIndexed && (object as List).length > MAX_ITEMS) return [];
  const names = Object.keys(object).filter((key) => !isIndexed || !isIndex(key));
  const symbols = Object.getOwnPropertySymbols(object);
  return [
    ...names,
    ...symbols.filter((key) => Object.getOwnPropertyDescriptor(object, key)?.enumerable),
  ];
}

function functionText(fn: { name: string }, kind: string): string {
  const isClass = Object.getOwnPropertyDescriptor(fn, "prototype")?.writable === false;
  if (!isClass) return `[${kind}${fn.name ? `: ${fn.name}` : " (anonymous)"}]`;
  const { name: parent } = Object.getPrototypeOf(fn) as { name?: string };
  return `[class ${fn.name || "(anonymous)"}${parent ? ` extends ${parent}` : ""}]`;
}

/** The engine's stack is the error's text, and then these offsets, which the monitor expands. */
function offsetsOf({ stack }: Error): string {
  const start = typeof stack === "string" ? stack.lastIndexOf(" [js") : -1;
  return start < 0 ? "" : (stack as string).slice(start);
}

function errorText(error: Error, className: string, indent: number): string {
  const { message } = error;
  const name = String(error.name);
  const namesClass = name.endsWith("Error") && className !== "";
  const shownName = !namesClass
    ? name
    : className.includes(name)
      ? className
      : `${className} [${name}]`;
  const text = message ? `${shownName}: ${message}` : shownName;
  if (indent === 0 && offsetsOf(error)) return text;
  return `[${text.split("\n").join(`\n${" ".repeat(indent)}`)}]`;
}

function bytesText(buffer: ArrayBuffer): string {
  const bytes = new Uint8Array(buffer);
  const shown = [...bytes.subarray(0, MAX_ITEMS)].map((byte) => hexByte(byte, "0123456789abcdef"));
  if (bytes.length > MAX_ITEMS) shown.push(`... ${counted(bytes.length - MAX_ITEMS, "more byte")}`);
  return `[Uint8Contents]: <${shown.join(" ")}>`;
}

class Inspection {
  private readonly open: object[] = [];
  private readonly circular: object[] = [];
  private indent: number = 0;
  /** Of the object that was opened last. */
  private latestLevel: number = 0;

  constructor(private readonly depth: number) {}

  textOf(value: unknown): string {
    if (typeof value === "string") return stringText(value, this.indent);
    if (Object(value) !== value) return plainText(value);
    const object = value as Record<symbol, unknown>;
    const custom = object[Symbol.for("nodejs.util.inspect.custom")];
    const shown: unknown =
      typeof custom === "function"
        ? custom.call(object, this.depth - this.open.length, {}, inspect)
        : object;
    if (shown !== object) return typeof shown === "string" ? shown : this.textOf(shown);
    if (!this.open.includes(object)) return this.objectText(object);
    if (!this.circular.includes(object)) this.circular.push(object);
    return `[Circular *${this.circular.indexOf(object) + 1}]`;
  }

  private nested(value: unknown): string {
    this.indent += 2;
    const text = this.textOf(value);
    this.indent -= 2;
    return text;
  }

  /** What stands for an object before its properties, if it is more than those. */
  private baseOf(object: object, tag: string, className: string, keys: Key[]): string {
    if (typeof object === "function") return functionText(object, nameInTag(tag));
    if (isBox(tag)) return `[${nameInTag(tag)}: ${this.textOf(object.valueOf())}]`;
    if (tag === "[object RegExp]") return String(object);
    if (tag === "[object Date]") return (object as Date).toJSON() ?? String(object);
    if (!(object instanceof Error)) return "";
    for (const shownAlready of ["name", "message", "stack"]) {
      if (keys.includes(shownAlready)) keys.splice(keys.indexOf(shownAlready), 1);
    }
    for (const key of ["cause", "errors"]) if (key in object && !keys.includes(key)) keys.push(key);
    return errorText(object, className, this.indent);
  }

  private objectText(object: object): string {
    const tag = tagOf(object);
    const kind = nameInTag(tag);
    const className = classNameOf(object);
    const isArray = Array.isArray(object);
    const isList = isArray || (ArrayBuffer.isView(object) && "length" in object);
    const isCollection = tag === "[object Map]" || tag === "[object Set]";
    const keys = keysOf(object, isList || tag === "[object String]");
    if (tag === "[object ArrayBuffer]") keys.unshift("byteLength");
    if (tag === "[object DataView]") keys.unshift("byteLength", "byteOffset", "buffer");
    const base = this.baseOf(object, tag, className ?? "", keys);
    if (base && keys.length === 0) return base;

    const size = isList
      ? (object as List).length
      : isCollection
        ? (object as Set<unknown>).size
        : undefined;
    const hasOwnTag = Symbol.toStringTag in object && kind !== className;
    const count = size === undefined ? "" : `(${size})`;
    const name = className ?? `[${kind}${count}: null prototype]`;
    const label = `${name}${className ? count : ""}${hasOwnTag && className ? ` [${kind}]` : ""}`;
    const isPlain = !hasOwnTag && className === (isArray ? "Array" : "Object");
    const opening = `${base ? `${base} ` : isPlain ? "" : `${label} `}${isList ? "[" : "{"}`;
    const closing = isList ? "]" : "}";
    const hidden = tag.startsWith("[object Weak")
      ? "<items unknown>"
      : tag === "[object Promise]"
        ? "<unknown>"
        : "";
    if (!size && !hidden && keys.length === 0) return opening + closing;

    const level = this.open.length;
    if (level > this.depth)
      return className ? `[${className}${hasOwnTag ? ` [${kind}]` : ""}]` : name;
    this.open.push(object);
    this.latestLevel = level;
    let entries = isList
      ? this.listEntries(object as List)
      : isCollection
        ? this.collectionEntries(object as Set<unknown>, tag)
        : [];
    const isCut = entries.length > MAX_ITEMS;
    if (tag === "[object ArrayBuffer]") entries.push(bytesText(object as ArrayBuffer));
    if (hidden) entries.push(hidden);
    for (const key of keys) entries.push(this.propertyText(object, key));
    this.open.pop();

    const entryCount = entries.length;
    if (isList && entryCount >= MIN_ITEMS_FOR_COLUMNS) {
      const areNumbers = entries.every(
        (_, i) =>
          typeof (object as List)[i] === "number" || typeof (object as List)[i] === "bigint",
      );
      entries = inColumns(entries, isCut ? entryCount - 1 : entryCount, this.indent, areNumbers);
    }
    const reference = this.circular.includes(object)
      ? `<ref *${this.circular.indexOf(object) + 1}> `
      : "";
    const mayJoin = this.latestLevel - level < LEVELS_ON_A_LINE && entries.length === entryCount;
    return enclosed(
      reference + opening,
      entries,
      closing,
      this.indent,
      mayJoin,
      !!(base || reference),
    );
  }

  private listEntries(list: List): string[] {
    const entries: string[] = [];
    let index = 0;
    while (index < list.length && entries.length < MAX_ITEMS) {
      const start = index;
      while (index < list.length && !(index in list)) index++;
      entries.push(
        index > start ? `<${counted(index - start, "empty item")}>` : this.nested(list[index++]),
      );
    }
    if (index < list.length) entries.push(`... ${counted(list.length - index, "more item")}`);
    return entries;
  }

  private collectionEntries(collection: Set<unknown>, tag: string): string[] {
    const entries: string[] = [];
    for (const item of collection) {
      if (entries.length === MAX_ITEMS)
        return [...entries, `... ${counted(collection.size - MAX_ITEMS, "more item")}`];
      const parts = tag === "[object Map]" ? (item as unknown[]) : [item];
      entries.push(parts.map((part) => this.nested(part)).join(" => "));
    }
    return entries;
  }

  private propertyText(object: object, key: Key): string {
    const { get, set, enumerable = true } = Object.getOwnPropertyDescriptor(object, key) ?? {};
    const name = enumerable ? keyText(key) : `[${String(key)}]`;
    // An accessor with no name stands for a field that lives in native code.
    const accessors = [get?.name ? "Getter" : "", set?.name ? "Setter" : ""].filter(Boolean);
    if (accessors.length > 0) return `${name}: [${accessors.join("/")}]`;
    return `${name}: ${this.nested((object as Record<Key, unknown>)[key])}`;
  }
}

/** Objects more than `depth` levels down are shown by their class alone. */
export function inspect(value: unknown, depth?: number): string {
  const text = new Inspection(typeof depth === "number" ? depth : 2).textOf(value);
  // Offsets are expanded only at the end of a log.
  return value instanceof Error ? text + offsetsOf(value) : text;
}
