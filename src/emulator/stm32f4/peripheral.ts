import { Block } from "../block.ts";

export { ALL_BITS, READ_ONLY, repeated } from "../block.ts";

/** A block of an STM32F4, which has no set and clear aliases. */
export class Peripheral extends Block {
  override write(offset: number, value: number): void {
    super.write(offset, value, value);
  }

  /** What the register holds, without the side effects of a read. */
  peek(register: { readonly offset: number }): number {
    return this.get(register.offset);
  }

  /** Whether any of `bits` is set. */
  has(register: { readonly offset: number }, bits: number): boolean {
    return (this.peek(register) & bits) !== 0;
  }

  /** Sets or clears `bits` as the hardware does, whether software could or not. */
  flag(register: { readonly offset: number }, bits: number, isSet: boolean): void {
    const value = this.peek(register);
    this.set(register.offset, isSet ? value | bits : value & ~bits);
  }
}

/** A peripheral that calls `onWrite` after storing each value. */
export class WatchedPeripheral extends Peripheral {
  onWrite: (offset: number, previous: number) => void = () => {};

  override write(offset: number, value: number): void {
    const previous = this.get(offset);
    super.write(offset, value);
    this.onWrite(offset, previous);
  }
}
