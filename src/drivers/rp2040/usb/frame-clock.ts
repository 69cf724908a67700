import type { Uint32 } from "../../../core/types.ts";
import { micros } from "../../../io/clock.ts";
import { read32 } from "../../../io/mmio.ts";
import { INTE, INTS, SOF_RD, USB_BASE } from "../registers/usb.ts";

/** A frame lasts 1000 us, give or take half of one. */
const LONGEST_FRAME_US = 1001;
/** Erratum RP2040-E15 begins at 800 us. The rest is for the time that an interrupt takes to come. */
const LAST_SAFE_US = 760;
const SUSPEND_US = 3000;

/** Follows the host's frames, whose start the handler may hear of late. */
export class FrameClock {
  private frame: number = -1;
  private startUs: Uint32 = 0;
  private isInStep: boolean = false;

  /**
   * For each DEV_SOF interrupt, which this clears.
   * @native
   */
  tick(): void {
    const frame = read32(USB_BASE + SOF_RD.offset) & SOF_RD.COUNT;
    const nowUs = micros();
    const latenessUs = (nowUs - this.startUs - LONGEST_FRAME_US) | 0;
    this.isInStep = frame === ((this.frame + 1) & SOF_RD.COUNT) && latenessUs < LAST_SAFE_US;
    this.startUs = this.isInStep && latenessUs > 0 ? (nowUs - latenessUs) >>> 0 : nowUs;
    this.frame = frame;
  }

  /**
   * Arming a bulk IN buffer late in a frame can lock the controller (erratum RP2040-E15).
   * @native
   */
  isEarlyInFrame(): boolean {
    return this.isInStep && (micros() - this.startUs) >>> 0 < LAST_SAFE_US;
  }

  /**
   * True while the host sleeps or is unplugged, which the controller cannot tell apart.
   * @native
   */
  hasStopped(): boolean {
    const isTickPending = (read32(USB_BASE + INTS.offset) & INTE.DEV_SOF) !== 0;
    return !isTickPending && (micros() - this.startUs) >>> 0 > SUSPEND_US;
  }
}
