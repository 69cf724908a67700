// The engine's heap. A build binds the engine's own file; Node has no such figures to give.

function unavailable(): never {
  throw new Error("Only firmware has a device heap. Run this code with `purslane run`.");
}

export function collectGarbage(): void {}

/** Bytes of heap in use, garbage included. */
export function memoryInUse(): number {
  return unavailable();
}

/** Bytes that the application can still allocate. */
export function memoryFree(): number {
  return unavailable();
}
