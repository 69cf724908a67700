// What lies between valid frames: lines of plain text, and damage.
import { toHex } from "../../base/hex.ts";
import { MAX_LINE_BYTES, MAX_QUOTED_BYTES } from "./limits.ts";
import { asCleanText, asLine } from "./plain-text.ts";
import type { DamageEvent } from "../../formats/records.ts";

/** Within damage, a shorter run of letters before a line end is likely to be chance. */
const MIN_LINE_AFTER_DAMAGE = 4;

export interface GapListener {
  onLine(line: string): void;
  onDamage(damage: DamageEvent): void;
}

/**
 * Takes the stream cut at line ends and flags. The flag is also the character `~`, so text before
 * one is held until what follows shows which was meant.
 */
export class Gaps {
  private text = "";
  /** Flags since the last text, frame or damage. */
  private flags = 0;
  private damageLength = 0;
  private readonly damage = new Uint8Array(MAX_QUOTED_BYTES);

  constructor(private readonly listener: GapListener) {}

  get isEmpty(): boolean {
    return this.text === "" && this.damageLength === 0;
  }

  /** The line so far, if `more` goes on with it and no flag among them was a frame's. */
  textWith(more: string): string {
    if (this.damageLength > 0) return "";
    // Until two bytes have followed it, a flag most likely opens a frame.
    return this.flags > 0 && more.length < 2
      ? this.text
      : this.text + "~".repeat(this.flags) + more;
  }

  /** `bytes` ends in a line end. */
  addLine(bytes: Uint8Array): void {
    const content = bytes.subarray(0, -1);
    const isChance = this.damageLength > 0 && content.length < MIN_LINE_AFTER_DAMAGE;
    const text = isChance ? undefined : asLine(content);
    if (text === undefined) return this.addDamage(bytes);
    this.addText(text);
    this.endLine();
  }

  /** `bytes` is followed by a flag, by the end of the stream, or by more of a very long line. */
  addUnfinished(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    const text = this.damageLength > 0 ? undefined : asCleanText(bytes);
    if (text === undefined) return this.addDamage(bytes);
    this.addText(text);
    if (bytes.length >= MAX_LINE_BYTES / 2 || this.text.length >= MAX_LINE_BYTES) this.endLine();
  }

  addDamage(bytes: Uint8Array): void {
    this.beginFrame();
    if (this.damageLength < MAX_QUOTED_BYTES) {
      this.damage.set(bytes.subarray(0, MAX_QUOTED_BYTES - this.damageLength), this.damageLength);
    }
    this.damageLength += bytes.length;
  }

  addFlag(reason: DamageEvent["reason"]): void {
    if (this.damageLength > 0) this.endDamage(reason);
    else this.flags = Math.min(this.flags + 1, MAX_LINE_BYTES);
  }

  /** All since the last flag was a valid frame, however it looked on the way. */
  addFrame(): void {
    this.damageLength = 0;
    this.beginFrame();
  }

  end(reason: DamageEvent["reason"]): void {
    if (this.text !== "") this.addText("");
    this.endLine();
    this.endDamage(reason);
    this.flags = 0;
  }

  /** The last flag opened a frame, so it is no part of the text. */
  private beginFrame(): void {
    if (this.text !== "") {
      this.text += "~".repeat(Math.max(0, this.flags - 1));
      this.endLine();
    }
    this.flags = 0;
  }

  private addText(text: string): void {
    this.endDamage("corrupt");
    this.text += "~".repeat(this.flags) + text;
    this.flags = 0;
  }

  private endLine(): void {
    const line = this.text.replace(/^\ufeff/, "");
    this.text = "";
    if (line.trim() !== "") this.listener.onLine(line);
  }

  private endDamage(reason: DamageEvent["reason"]): void {
    const length = this.damageLength;
    if (length === 0) return;
    this.damageLength = 0;
    const bytes = toHex(this.damage.subarray(0, length));
    this.listener.onDamage({ event: "damaged-frame", reason, length, bytes });
  }
}
