/**
 * Runs `compute` during the build and leaves its result in the image: a constant, or a read-only
 * table in flash. In Node it simply calls `compute`.
 */
export function comptime<Value>(compute: () => Value): Value {
  return compute();
}

/** Fails the build unless `condition` holds. In Node it throws. */
export function staticAssert(condition: boolean, message: string): void {
  if (!condition) throw new Error(`static assertion failed: ${message}`);
}
