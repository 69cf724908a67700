import type { PageMessage } from "./protocol.ts";

/** Text is a PageMessage in JSON. */
export type Item = Uint8Array | string;

/** Over 200,000 logs, which is more than a page keeps. */
const MAX_BYTES = 4 * 1024 * 1024;
/** What an item costs beyond its content. */
const ITEM_BYTES = 32;

export const toItem = (message: PageMessage): string => JSON.stringify(message);

interface Entry {
  readonly item: Item;
  readonly isTokens: boolean;
}

/** The recent past, for a page that opens late or is reloaded. */
export class Backlog {
  private entries: Entry[] = [];
  private bytes = 0;
  private lostBytes = 0;
  /** Those that the oldest bytes are decoded with. They are kept, whatever their size. */
  private firstTokens: Item | undefined;

  constructor(private readonly maxBytes: number = MAX_BYTES) {}

  add(item: Item, isTokens = false): void {
    if (isTokens && this.entries.length === 0) {
      this.firstTokens = item;
      return;
    }
    this.entries.push({ item, isTokens });
    this.bytes += item.length + ITEM_BYTES;
    if (this.bytes > this.maxBytes) this.trim();
  }

  *[Symbol.iterator](): Iterator<Item> {
    if (this.firstTokens) yield this.firstTokens;
    if (this.lostBytes > 0) yield toItem({ type: "break", lostBytes: this.lostBytes });
    for (const { item } of this.entries) yield item;
  }

  /** An eighth at a time, so that adding takes constant time. */
  private trim(): void {
    let count = 0;
    while (this.bytes > (this.maxBytes * 7) / 8) {
      const { item, isTokens } = this.entries[count++];
      this.bytes -= item.length + ITEM_BYTES;
      if (isTokens) this.firstTokens = item;
      else if (typeof item !== "string") this.lostBytes += item.length;
    }
    this.entries = this.entries.slice(count);
  }
}
