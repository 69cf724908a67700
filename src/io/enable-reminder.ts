import { log } from "../core/log.ts";
import { Status } from "../core/status.ts";
import type { PinOwner } from "./pin-claims.ts";

const SPACE = 0x20;

/** Three characters of `text` in one number, since a handler can read no string. */
function pack(text: string, start: number): number {
  let word = 0;
  for (let i = start + 2; i >= start; i--)
    word = (word << 8) | ((text.charCodeAt(i) || SPACE) & 0x7f);
  return word;
}

/** Warns once of a driver that is used without ever being enabled: its Status is often dropped. */
export class EnableReminder {
  private isDue: boolean = true;
  private readonly head: number;
  private readonly tail: number;

  /** It names the last of the owner's pins, which for a port is its block. */
  constructor({ pins }: PinOwner) {
    const label = pins[pins.length - 1] ?? "(mock)";
    this.head = pack(label, 0);
    this.tail = pack(label, 3);
  }

  /** For `enable`, whether or not it succeeds. */
  dismiss(): void {
    this.isDue = false;
  }

  /**
   * For a call that finds the driver disabled.
   * @native @flash
   */
  refuse(): Status.FailedPrecondition {
    const { head, tail } = this;
    if (this.isDue) {
      this.isDue = false;
      log.warn(
        "a driver does nothing until enable() is called on it: %c%c%c%c%c%c",
        head & 0xff,
        (head >> 8) & 0xff,
        head >> 16,
        tail & 0xff,
        (tail >> 8) & 0xff,
        tail >> 16,
      );
    }
    return Status.FailedPrecondition;
  }
}
