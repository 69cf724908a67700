import { maskInterrupts, restoreInterrupts } from "./interrupts.ts";

/** Runs `body` with interrupts masked. Sections may nest. Native code has the body inlined. */
export function criticalSection<Value>(body: () => Value): Value {
  const state = maskInterrupts();
  try {
    return body();
  } finally {
    restoreInterrupts(state);
  }
}
