// Questions about the objects that build-time code makes. They come from another realm, so
// `instanceof` cannot name their class.

export type Table = ArrayBufferView & ArrayLike<number | bigint>;

export function isObject(value: unknown): value is object {
  return (typeof value === "object" && value !== null) || typeof value === "function";
}

export function classOf(value: object): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

export function isTable(value: unknown): value is Table {
  return ArrayBuffer.isView(value) && classOf(value) !== "DataView";
}

/** What a write to `object` changes: views of one buffer change together. */
export function storageOf(object: object): object {
  return ArrayBuffer.isView(object) ? object.buffer : object;
}

export function isBytes(object: object): boolean {
  return classOf(storageOf(object)) === "ArrayBuffer";
}

/** The prototypes of `object`, nearest first. */
export function lineageOf(object: object): object[] {
  const prototype = Object.getPrototypeOf(object) as object | null;
  return prototype ? [prototype, ...lineageOf(prototype)] : [];
}

export function isPlain(object: object): boolean {
  return classOf(object) === "Object" && lineageOf(object).length <= 1;
}

/** Reads no getter, since that would run the user's code. */
export function ownValue(object: object, key: PropertyKey): unknown {
  return Object.getOwnPropertyDescriptor(object, key)?.value;
}

/** What iterating `object` gives, or could. */
export function itemsOf(object: object): unknown[] {
  const kind = classOf(object);
  if (kind === "Map" || kind === "Set") return [...(object as Iterable<unknown>)];
  return isBytes(object) ? [] : Reflect.ownKeys(object).map((key) => ownValue(object, key));
}

/** The objects that `object` holds itself. */
export function childrenOf(object: object): object[] {
  const items = itemsOf(object);
  return [...new Set(classOf(object) === "Map" ? items.flat() : items)].filter(isObject);
}

/** `value`, if it is an object, and all the objects within it. */
export function objectsIn(value: unknown): Set<object> {
  const objects = new Set(isObject(value) ? [value] : []);
  for (const object of objects) for (const child of childrenOf(object)) objects.add(child);
  return objects;
}
