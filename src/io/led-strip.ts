import { Status } from "../core/status.ts";
import type { Float } from "../core/types.ts";
import { EnableReminder } from "./enable-reminder.ts";
import { claimPins, releasePins, type PinOwner } from "./pin-claims.ts";

export interface LedStripOptions {
  /** How many LEDs: 1 to 4,096. */
  readonly count: number;
}

const MAX_COUNT = 4096;
const BYTES_PER_LED = 3;
const FULL_BRIGHTNESS = 256;

/**
 * A colour as 0xRRGGBB. Each part is rounded, and held within 0 to 255.
 * @native
 */
export function rgb(red: Float, green: Float, blue: Float): number {
  return (toByte(red) << 16) | (toByte(green) << 8) | toByte(blue);
}

/** @native */
function toByte(value: Float): number {
  return Math.round(Math.max(0, Math.min(255, value))) & 0xff;
}

/** A chain of colour LEDs. Set their colours, as 0xRRGGBB, then `show` them. */
export abstract class LedStrip {
  readonly count: number;
  /** What is being sent: green, red and blue for each LED. Colours may change meanwhile. */
  protected readonly frame: Uint8Array;
  private readonly colors: Int32Array;
  private brightness: number = FULL_BRIGHTNESS;
  private readonly reminder: EnableReminder;
  private enabled: boolean = false;
  private lastFrame: Promise<Status> = Promise.resolve(Status.Ok);
  /** A frame that has not begun, and so will have the colours that are set until then. */
  private nextFrame: Promise<Status> | undefined = undefined;

  constructor(
    private readonly port: PinOwner,
    { count }: LedStripOptions,
  ) {
    // `enable` refuses a count of 0.
    this.count = count > 0 && count <= MAX_COUNT && Math.floor(count) === count ? count : 0;
    this.frame = new Uint8Array(BYTES_PER_LED * this.count);
    this.colors = new Int32Array(this.count);
    this.reminder = new EnableReminder(port);
  }

  protected abstract connect(): Status;
  /** Stops at once. A frame that is being sent ends as Cancelled. */
  protected abstract disconnect(): void;
  /** Resolves once the LEDs show `frame`, and are ready for another. */
  protected abstract send(): Promise<Status>;

  enable(): Status {
    this.reminder.dismiss();
    if (this.enabled) return Status.Ok;
    if (this.count === 0) return Status.InvalidArgument;
    let status = claimPins(this.port);
    if (status !== Status.Ok) return status;
    status = this.connect();
    this.enabled = status === Status.Ok;
    if (!this.enabled) releasePins(this.port);
    return status;
  }

  /** The LEDs keep what they show. */
  disable(): Status {
    if (this.enabled) this.disconnect();
    this.enabled = false;
    releasePins(this.port);
    return Status.Ok;
  }

  /**
   * The first LED is the one nearest to the pin. An index past either end is ignored.
   * @native
   */
  setColor(index: number, color: number): void {
    const led = index | 0;
    if (led >= 0 && led < this.count) this.colors[led] = color & 0xffffff;
  }

  /** @native */
  getColor(index: number): number {
    const led = index | 0;
    return led >= 0 && led < this.count ? this.colors[led] : 0;
  }

  /** @native */
  fill(color: number): void {
    this.colors.fill(color & 0xffffff);
  }

  /**
   * Scales what `show` sends, from 0 to 1. The colours that were set are kept.
   * @native
   */
  setBrightness(brightness: Float): void {
    this.brightness = (Math.max(0, Math.min(1, brightness)) * FULL_BRIGHTNESS + 0.5) | 0;
  }

  /** Sends the colours, while the event loop goes on. It takes 30 µs for each LED. */
  show(): Promise<Status> {
    return (this.nextFrame ??= this.lastFrame =
      this.lastFrame.then(() => {
        this.nextFrame = undefined;
        if (!this.enabled) return this.reminder.refuse();
        this.render();
        return this.send();
      }));
  }

  /** @native */
  private render(): void {
    const { frame, colors, brightness } = this;
    for (let i = 0; i < colors.length; i++) {
      const color = colors[i];
      frame[BYTES_PER_LED * i] = (((color >> 8) & 0xff) * brightness) >> 8;
      frame[BYTES_PER_LED * i + 1] = ((color >> 16) * brightness) >> 8;
      frame[BYTES_PER_LED * i + 2] = ((color & 0xff) * brightness) >> 8;
    }
  }
}
