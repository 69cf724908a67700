import type { Uint32 } from "../../../core/types.ts";
import { micros } from "../../../io/clock.ts";
import { read32 } from "../../../io/mmio.ts";
import { INTE, INTS, SOF_RD, USB_BASE } from "../registers/usb.ts";

/** A frame lasts 1000 us, give or take half of one. */
const LONGEST_FRAME_US = 1001;
/** Erratum RP2040-E15 begins at 800 us. The rest is for the time that an interrupt takes to come. */
const LAST_SAFE_US = 760;
const SUSPEND_US = 3000;
/** Over this many frames, the estimate drifts by less than that margin. */
const LONGEST_GAP_FRAMES = 8;
/** An estimate is trusted once so many frames have not come more than so much sooner than it said. */
const AGREEING_FRAMES = 3;
const AGREEMENT_US = 20;

/**
 * Follows the host's frames. The handler may hear of one late, so the soonest sighting counts.
 * @native
 */
export class FrameClock {
  private frame: number = -1;
  private startUs: Uint32 = 0;
  private agreements: number = 0;

  /** For each DEV_SOF interrupt, which this clears. */
  tick(): void {
    const frame = read32(USB_BASE + SOF_RD.offset) & SOF_RD.COUNT;
    const nowUs = micros();
    const frames = (frame - this.frame) & SOF_RD.COUNT;
    const lateUs = (nowUs - this.startUs - frames * LONGEST_FRAME_US) | 0;
    const agrees =
      frames <= LONGEST_GAP_FRAMES && lateUs > -AGREEMENT_US && lateUs < LONGEST_FRAME_US;
    this.agreements = agrees ? Math.min(this.agreements + 1, AGREEING_FRAMES) : 0;
    this.startUs = agrees && lateUs > 0 ? (nowUs - lateUs) >>> 0 : nowUs;
    this.frame = frame;
  }

  /** Arming a bulk IN buffer late in a frame can lock the controller (erratum RP2040-E15). */
  isEarlyInFrame(): boolean {
    return this.agreements === AGREEING_FRAMES && (micros() - this.startUs) >>> 0 < LAST_SAFE_US;
  }

  /** True while the host sleeps or is unplugged, which the controller cannot tell apart. */
  hasStopped(): boolean {
    const isTickPending = (read32(USB_BASE + INTS.offset) & INTE.DEV_SOF) !== 0;
    return !isTickPending && (micros() - this.startUs) >>> 0 > SUSPEND_US;
  }
}
