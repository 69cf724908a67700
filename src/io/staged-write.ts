import type { ByteRing } from "../core/byte-ring.ts";
import { maskInterrupts, restoreInterrupts } from "./interrupts.ts";

/** As many as are copied with interrupts masked, in some 10 us. */
export const MASKED_BYTES = 96;
/** After these, a write that handlers keep disturbing is done in one critical section. */
export const STAGING_ATTEMPTS = 3;

/**
 * Adds `count` bytes to a ring that handlers write to as well, without masking interrupts for long.
 * They are copied into the free room a piece at a time, and committed whole.
 * @param written the ring's `writtenInAll` from before the caller saw that there is room.
 * @returns false, with nothing added, if a handler has added bytes of its own since.
 * @native
 */
export function stageWrite(
  ring: ByteRing,
  source: Uint8Array,
  start: number,
  count: number,
  written: number,
): boolean {
  const bytes = ring.bytes;
  let isUndisturbed = true;
  for (let done = 0; done < count && isUndisturbed;) {
    const at = (written + done) & (bytes.length - 1);
    const size = Math.min(count - done, MASKED_BYTES, bytes.length - at);
    const state = maskInterrupts();
    isUndisturbed = ring.writtenInAll() === written;
    if (isUndisturbed) bytes.set(source.subarray(start + done, start + done + size), at);
    done += size;
    if (isUndisturbed && done === count) ring.commit(count);
    restoreInterrupts(state);
  }
  return isUndisturbed;
}
