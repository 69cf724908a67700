import type { Float, Int53 } from "../../core/types.ts";
import { uptimeUs } from "../../io/time.ts";

const FIRST_CAPACITY = 4;
/** Over a century. Later than that is never, and sums stay exact. */
const LONGEST_DELAY_US = 2 ** 52;
/** The words of a timer's row. A time takes two, low first. */
const ID = 0;
const DUE = 1;
const PERIOD = 3;
const ROW_WORDS = 5;

/** When each timer is due. Its slot is its own until it ends, so callbacks can be kept by slot. */
export class TimerQueue {
  private count: number = 0;
  private rows: Uint32Array = new Uint32Array(FIRST_CAPACITY * ROW_WORDS);
  /** Slots: those in use, soonest last and among equals the oldest last; then the free ones. */
  private order: Int32Array = Int32Array.of(0, 1, 2, 3);

  grow(): void {
    const { rows, order } = this;
    const moreRows = new Uint32Array(2 * rows.length);
    const longerOrder = new Int32Array(2 * order.length);
    for (let i = 0; i < rows.length; i++) moreRows[i] = rows[i];
    for (let i = 0; i < longerOrder.length; i++) longerOrder[i] = i < order.length ? order[i] : i;
    this.rows = moreRows;
    this.order = longerOrder;
  }

  /**
   * @returns its slot, or -1 if the queue must grow first.
   * @native
   */
  add(id: number, delayMs: Float, repeats: boolean): number {
    if (this.count === this.order.length) return -1;
    const slot = this.order[this.count];
    let delayUs: Int53 = 0;
    if (delayMs > 0) delayUs = Math.ceil(Math.min(delayMs * 1000, LONGEST_DELAY_US));
    this.rows[slot * ROW_WORDS + ID] = id;
    this.setTime(slot, PERIOD, repeats ? delayUs || 1000 : 0);
    this.schedule(slot, uptimeUs() + delayUs);
    return slot;
  }

  /**
   * @returns the slot that is now free, or -1.
   * @native
   */
  remove(id: number): number {
    const { order } = this;
    for (let index = 0; index < this.count; index++) {
      const slot = order[index];
      if (this.rows[slot * ROW_WORDS + ID] !== id) continue;
      for (this.count--; index < this.count; index++) order[index] = order[index + 1];
      order[index] = slot;
      return slot;
    }
    return -1;
  }

  /** Until the next timer is due, from 0 to `limitUs`. */
  waitUs(limitUs: number): number {
    if (this.count === 0) return limitUs;
    const leftUs: Int53 = this.time(this.order[this.count - 1], DUE) - uptimeUs();
    return leftUs <= 0 ? 0 : leftUs < limitUs ? leftUs : limitUs;
  }

  /** Takes the timer that is due. Returns twice its slot, plus 1 if it has ended. */
  take(): number {
    const slot = this.order[--this.count];
    const periodUs: Int53 = this.time(slot, PERIOD);
    if (periodUs === 0) return 2 * slot + 1;
    // An interval keeps its rhythm, but does not make up for periods that it missed.
    const now: Int53 = uptimeUs();
    const dueUs: Int53 = this.time(slot, DUE) + periodUs;
    this.schedule(slot, dueUs > now ? dueUs : now + periodUs);
    return 2 * slot;
  }

  /** @param slot the first free one. */
  private schedule(slot: number, dueUs: Int53): void {
    const { order } = this;
    let index = this.count++;
    for (; index > 0 && this.time(order[index - 1], DUE) <= dueUs; index--)
      order[index] = order[index - 1];
    order[index] = slot;
    this.setTime(slot, DUE, dueUs);
  }

  private time(slot: number, word: number): Int53 {
    const at = slot * ROW_WORDS + word;
    return (this.rows[at + 1] & 0x1fffff) * 4294967296 + this.rows[at];
  }

  private setTime(slot: number, word: number, timeUs: Int53): void {
    const at = slot * ROW_WORDS + word;
    this.rows[at] = timeUs >>> 0;
    this.rows[at + 1] = Math.floor(timeUs / 4294967296);
  }
}
