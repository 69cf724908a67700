const MAX_SEVEN_BIT = 0x7f;
const MAX_TEN_BIT = 0x3ff;

/** A target's address, without the read/write bit. Reserved addresses are allowed. */
export class Address {
  private constructor(
    readonly value: number,
    readonly isTenBit: boolean,
  ) {
    if ((value & (isTenBit ? MAX_TEN_BIT : MAX_SEVEN_BIT)) !== value) {
      throw new Error(`I2C address ${value} is not ${isTenBit ? 10 : 7} bits`);
    }
  }

  /** Throws past 0x7f. */
  static sevenBit(value: number): Address {
    return new Address(value, false);
  }

  /** Throws past 0x3ff. */
  static tenBit(value: number): Address {
    return new Address(value, true);
  }

  /** Throws for a ten-bit address, however small. */
  getSevenBit(): number {
    if (this.isTenBit) throw new Error("the I2C address is ten-bit");
    return this.value;
  }

  getTenBit(): number {
    return this.value;
  }

  equals(other: Address): boolean {
    return this.value === other.value && this.isTenBit === other.isTenBit;
  }
}
