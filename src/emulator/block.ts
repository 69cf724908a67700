import { Violation } from "./machine.ts";

/** By offset: the register's value after reset, and the bits that a write changes. */
export type Layout = Readonly<Record<number, readonly [reset: number, writable: number]>>;

export const ALL_BITS = 0xffffffff;
export const READ_ONLY = [0, 0] as const;

/** `count` alike registers, `stride` bytes apart. */
export function repeated(
  first: number,
  count: number,
  register: Layout[number],
  stride = 4,
): Layout {
  const offsets = Array.from({ length: count }, (_, i) => first + i * stride);
  return Object.fromEntries(offsets.map((offset) => [offset, register]));
}

/** A peripheral's registers. By itself it only stores them; subclasses add what they do. */
export class Block {
  private readonly values = new Uint32Array(1024);
  private readonly writable = new Uint32Array(1024);
  private readonly present = new Uint8Array(1024);

  constructor(
    readonly name: string,
    readonly layout: Layout,
  ) {
    this.loadLayout();
  }

  reset(): void {
    this.loadLayout();
  }

  read(offset: number): number {
    this.checkPresent(offset);
    return this.get(offset);
  }

  /**
   * After a write through a set, clear or XOR alias, `value` is the result and `written` is what
   * the CPU stored. Write-one-to-clear bits look at the second.
   */
  write(offset: number, value: number, _written: number): void {
    this.checkPresent(offset);
    const mask = this.writable[offset >> 2];
    this.set(offset, (this.get(offset) & ~mask) | (value & mask));
  }

  protected get(offset: number): number {
    return this.values[offset >> 2];
  }

  protected set(offset: number, value: number): void {
    this.values[offset >> 2] = value;
  }

  private checkPresent(offset: number): void {
    if (this.present[offset >> 2]) return;
    throw new Violation(
      "not-emulated",
      `${this.name} has no emulated register at offset 0x${offset.toString(16)}`,
    );
  }

  private loadLayout(): void {
    for (const [offset, [reset, writable]] of Object.entries(this.layout)) {
      const index = Number(offset) >> 2;
      this.values[index] = reset;
      this.writable[index] = writable;
      this.present[index] = 1;
    }
  }
}
