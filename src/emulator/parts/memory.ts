import { NS_PER_US, type Scheduler } from "../scheduler.ts";
import type { I2cPart, I2cWires } from "./i2c-part.ts";

export interface MemoryPartOptions {
  readonly tenBit?: boolean;
  /** In bytes; 256 by default. The pointer wraps at the end. */
  readonly size?: number;
  /** How many bytes, high first, set the pointer at the start of a write; 1 by default. */
  readonly pointerBytes?: number;
  /** As an EEPROM does, ignore the bus for this long after a write. */
  readonly writeCycleUs?: number;
}

/** A register file or an EEPROM: a write sets the pointer, and each byte advances it. */
export class MemoryPart implements I2cPart {
  readonly tenBit: boolean;
  readonly bytes: Uint8Array;
  private readonly pointerBytes: number;
  private readonly writeCycleUs: number;
  private scheduler: Scheduler | undefined;
  private pointer = 0;
  private position = 0;
  private busyUntilNs = 0;

  constructor(
    readonly address: number,
    { tenBit = false, size = 256, pointerBytes = 1, writeCycleUs = 0 }: MemoryPartOptions = {},
  ) {
    this.tenBit = tenBit;
    this.bytes = new Uint8Array(size);
    this.pointerBytes = pointerBytes;
    this.writeCycleUs = writeCycleUs;
  }

  connect({ scheduler }: I2cWires): void {
    this.scheduler = scheduler;
  }

  start(): boolean {
    this.position = 0;
    return !this.scheduler || this.scheduler.nowNs >= this.busyUntilNs;
  }

  write(byte: number): boolean {
    const position = this.position++;
    if (position >= this.pointerBytes) this.bytes[this.advance()] = byte;
    else this.pointer = ((position === 0 ? 0 : this.pointer * 256) + byte) % this.bytes.length;
    return true;
  }

  read(): number {
    return this.bytes[this.advance()];
  }

  stop(): void {
    if (!this.scheduler || this.position <= this.pointerBytes) return;
    this.busyUntilNs = this.scheduler.nowNs + this.writeCycleUs * NS_PER_US;
  }

  private advance(): number {
    const { pointer } = this;
    this.pointer = (pointer + 1) % this.bytes.length;
    return pointer;
  }
}
