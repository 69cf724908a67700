// The globals that a script can count on in an XS image.

const TYPED_ARRAYS =
  "Int8 Uint8 Uint8Clamped Int16 Uint16 Int32 Uint32 Float32 Float64 BigInt64 BigUint64";
const ERRORS = " Aggregate Eval Range Reference Syntax Type URI";
const OTHERS =
  "Array ArrayBuffer BigInt Boolean DataView Date FinalizationRegistry Function Infinity JSON Map " +
  "Math NaN Number Object Promise Proxy Reflect RegExp Set String Symbol WeakMap WeakRef WeakSet " +
  "arguments decodeURI decodeURIComponent encodeURI encodeURIComponent escape globalThis isFinite " +
  "isNaN parseFloat parseInt undefined unescape " +
  "clearInterval clearTimeout setInterval setTimeout";

export const XS_GLOBALS: ReadonlySet<string> = new Set([
  ...TYPED_ARRAYS.split(" ").map((kind) => `${kind}Array`),
  ...ERRORS.split(" ").map((kind) => `${kind}Error`),
  ...OTHERS.split(" "),
]);
