// Annotations that tell the native compiler how to hold a value. Elsewhere they are plain types.

/** An integer from 0 to 2^32 - 1. A plain integer is held as -2^31 to 2^31 - 1. */
export type Uint32 = number;

/** An integer of any size that JavaScript holds exactly, up to 2^53 - 1. It is slower than 32 bits. */
export type Int53 = number;

/** A number that native code holds as a double, for where the build cannot see a fraction coming. */
export type Float = number;

/** An integer taken modulo 2^64. Native code can only log it, split it or pass it on. */
export type Int64 = number | bigint;

/** Any value, as JavaScript would print it. Native code can only log it or pass it on. */
export type Printable = unknown;
