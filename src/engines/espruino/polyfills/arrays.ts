// See language.ts.

/* eslint-disable @typescript-eslint/no-explicit-any -- these patch the engine's own objects */

/** The base of Espruino's typed arrays. */
declare const ArrayBufferView: any;

function clampIndex(index: number | undefined, length: number, absent: number): number {
  if (index === undefined) return absent;
  return (index <= -1 ? Math.max(0, length + Math.ceil(index)) : Math.min(index, length)) | 0;
}

function typedArrayClasses(): any[] {
  const small = [Uint8Array, Int8Array, Uint8ClampedArray, Uint16Array, Int16Array];
  return [...small, Uint32Array, Int32Array, Float32Array, Float64Array];
}

function sameKind(array: Uint8Array, values: ArrayLike<number>): Uint8Array {
  const Kind = typedArrayClasses().find((each) => array instanceof each);
  const copy = new Kind(values.length);
  copy.set(values);
  return copy;
}

/** @provides Array.from TypedArray.from TypedArray.of */
export function installFrom(): void {
  Array.from = (items: any, map?: any): any[] => {
    const array = [];
    for (let i = 0; i < items.length; i++) array.push(map ? map(items[i], i) : items[i]);
    return array;
  };
  typedArrayClasses().forEach((Kind) => {
    Kind.from = (items: any, map?: any): unknown => new Kind(Array.from(items, map));
    Kind.of = (...items: number[]): unknown => new Kind(items);
  });
}

/** @provides Array#at TypedArray#at */
export function installAt(): void {
  ArrayBufferView.prototype.at = Array.prototype.at = function (index: number): unknown {
    const position = index < 0 ? index + this.length : index;
    return position < 0 ? undefined : this[position];
  };
}

/** @provides ArrayBuffer.isView */
export function installIsView(): void {
  ArrayBuffer.isView = (value): value is ArrayBufferView =>
    value instanceof DataView || typedArrayClasses().some((Kind) => value instanceof Kind);
}

/** @repairs TypedArray#subarray */
export function installSubarray(): void {
  // The engine's reaches past the end of the array.
  const subarray = new Uint8Array(0).subarray;
  ArrayBufferView.prototype.subarray = function (start?: number, end?: number): unknown {
    const size = this.length;
    return subarray.call(this, clampIndex(start, size, 0), clampIndex(end, size, size));
  };
}

/** @repairs TypedArray#set */
export function installSet(): void {
  // The engine's drops what does not fit.
  const set = new Uint8Array(0).set;
  ArrayBufferView.prototype.set = function (source: Uint8Array, offset = 0): void {
    if (offset < 0 || offset + source.length > this.length) {
      throw new RangeError("offset is out of bounds");
    }
    set.call(this, source, offset);
  };
}

/** @provides TypedArray#slice */
export function installSlice(): void {
  ArrayBufferView.prototype.slice = function (this: Uint8Array, start?: number, end?: number) {
    const size = this.length;
    return sameKind(this, this.subarray(clampIndex(start, size, 0), clampIndex(end, size, size)));
  };
}

/** @provides TypedArray#filter */
export function installFilter(): void {
  ArrayBufferView.prototype.filter = function (this: Uint8Array, keeps: any): Uint8Array {
    return sameKind(this, Array.prototype.filter.call(this, keeps));
  };
}

/** @provides TypedArray#copyWithin */
export function installCopyWithin(): void {
  ArrayBufferView.prototype.copyWithin = function (target: number, start: number, end?: number) {
    const array = this as Uint8Array;
    const to = clampIndex(target, array.length, 0);
    array.set(array.slice(start, end).slice(0, array.length - to), to);
    return array;
  };
}
