import type { I2cPart } from "./i2c-part.ts";

const TEMPERATURE = 0;
const CONFIGURATION = 1;
const ONE_SHOT = 1 << 15;
const SHUTDOWN = 1 << 8;
const EXTENDED_MODE = 1 << 4;
/** By register. The resolution and alert bits are read-only; the limits have 13 bits at most. */
const WRITABLE = [0, 0x9fd0, 0xfff8, 0xfff8];
const STEPS_PER_DEGREE = 16;

/** TI's TMP102 thermometer. Conversions take no time, and the alert output is not modelled. */
export class Tmp102Part implements I2cPart {
  private readonly registers = [0, 0x60a0, 0x4b00, 0x5000];
  private pointer = TEMPERATURE;
  private position = 0;

  constructor(
    readonly address = 0x48,
    /** What the part measures. */
    public celsius = 25,
  ) {}

  start(): boolean {
    this.position = 0;
    if (!(this.registers[CONFIGURATION] & SHUTDOWN)) this.convert();
    return true;
  }

  write(byte: number): boolean {
    const position = this.position++;
    if (position === 0) {
      this.pointer = byte & 3;
    } else if (position <= 2) {
      const shift = position === 1 ? 8 : 0;
      const mask = WRITABLE[this.pointer] & (0xff << shift);
      const { registers, pointer } = this;
      registers[pointer] = (registers[pointer] & ~mask) | ((byte << shift) & mask);
      if (pointer === CONFIGURATION && registers[pointer] & ONE_SHOT) this.convert();
    }
    return true;
  }

  read(): number {
    return (this.registers[this.pointer] >> (this.position++ % 2 === 0 ? 8 : 0)) & 0xff;
  }

  private convert(): void {
    const extended = (this.registers[CONFIGURATION] & EXTENDED_MODE) !== 0;
    const limit = extended ? 4096 : 2048;
    const steps = Math.round(this.celsius * STEPS_PER_DEGREE);
    const clamped = Math.max(-limit, Math.min(limit - 1, steps));
    this.registers[TEMPERATURE] = (extended ? (clamped << 3) | 1 : clamped << 4) & 0xffff;
  }
}
