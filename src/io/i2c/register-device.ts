import { Status, type Result } from "../../core/status.ts";
import type { Float, Uint32 } from "../../core/types.ts";
import type { Address } from "./address.ts";
import { Device } from "./device.ts";
import type { Initiator } from "./initiator.ts";

export type ByteOrder = "big" | "little";

export interface RegisterLayout {
  /** Bytes in a register's address; 1 by default. Higher bits are cut. */
  readonly addressSize?: 1 | 2 | 4;
  /** "big" by default. */
  readonly addressOrder?: ByteOrder;
  /** Of 16- and 32-bit values. "big" by default. */
  readonly dataOrder?: ByteOrder;
}

const LONGEST_ADDRESS_BYTES = 4;
const LONGEST_VALUE_BYTES = 4;

/**
 * A target with numbered registers. A write is one bus write of the register's address and the
 * values; a read writes the address and reads the values after a repeated START. Bulk writes are
 * put together in `scratch`, and give OutOfRange if it cannot hold both.
 */
export class RegisterDevice extends Device {
  private readonly addressSize: number;
  private readonly isAddressLittle: boolean;
  private readonly isDataLittle: boolean;

  constructor(initiator: Initiator, address: Address, layout?: RegisterLayout) {
    super(initiator, address);
    this.addressSize = layout?.addressSize ?? 1;
    this.isAddressLittle = layout?.addressOrder === "little";
    this.isDataLittle = layout?.dataOrder === "little";
  }

  /**
   * Raw bytes, never reordered.
   * @native
   */
  writeRegisters(
    register: number,
    bytes: Uint8Array,
    scratch: Uint8Array,
    timeoutMs: Float,
  ): Status {
    if (this.addressSize + bytes.length > scratch.length) return Status.OutOfRange;
    scratch.set(bytes, this.addressSize);
    return this.writeValues(register, scratch, bytes.length, timeoutMs);
  }

  /** @native */
  writeRegisters8(
    register: number,
    values: Uint8Array,
    scratch: Uint8Array,
    timeoutMs: Float,
  ): Status {
    return this.writeRegisters(register, values, scratch, timeoutMs);
  }

  /** @native */
  writeRegisters16(
    register: number,
    values: Uint16Array,
    scratch: Uint8Array,
    timeoutMs: Float,
  ): Status {
    if (this.addressSize + 2 * values.length > scratch.length) return Status.OutOfRange;
    for (let i = 0; i < values.length; i++) {
      store(scratch, this.addressSize + 2 * i, 2, this.isDataLittle, values[i]);
    }
    return this.writeValues(register, scratch, 2 * values.length, timeoutMs);
  }

  /** @native */
  writeRegisters32(
    register: number,
    values: Uint32Array,
    scratch: Uint8Array,
    timeoutMs: Float,
  ): Status {
    if (this.addressSize + 4 * values.length > scratch.length) return Status.OutOfRange;
    for (let i = 0; i < values.length; i++) {
      store(scratch, this.addressSize + 4 * i, 4, this.isDataLittle, values[i]);
    }
    return this.writeValues(register, scratch, 4 * values.length, timeoutMs);
  }

  /** `readRegisters` for `await`. */
  readRegistersAsync(register: number, buffer: Uint8Array, timeoutMs: number): Promise<Status> {
    const address = new Uint8Array(this.addressSize);
    store(address, 0, this.addressSize, this.isAddressLittle, register);
    return this.writeReadAsync(address, buffer, timeoutMs);
  }

  /** `writeRegisters` for `await`. It makes its own scratch buffer. */
  writeRegistersAsync(register: number, bytes: Uint8Array, timeoutMs: number): Promise<Status> {
    const whole = new Uint8Array(this.addressSize + bytes.length);
    store(whole, 0, this.addressSize, this.isAddressLittle, register);
    whole.set(bytes, this.addressSize);
    return this.writeAsync(whole, timeoutMs);
  }

  /** @native */
  writeRegister(register: number, byte: Float, timeoutMs: Float): Status {
    return this.writeValue(register, byte, 1, timeoutMs);
  }

  /** @native */
  writeRegister8(register: number, value: Float, timeoutMs: Float): Status {
    return this.writeValue(register, value, 1, timeoutMs);
  }

  /** @native */
  writeRegister16(register: number, value: Float, timeoutMs: Float): Status {
    return this.writeValue(register, value, 2, timeoutMs);
  }

  /** @native */
  writeRegister32(register: number, value: Float, timeoutMs: Float): Status {
    return this.writeValue(register, value, 4, timeoutMs);
  }

  /**
   * Raw bytes, never reordered.
   * @native
   */
  readRegisters(register: number, buffer: Uint8Array, timeoutMs: Float): Status {
    const address = new Uint8Array(LONGEST_ADDRESS_BYTES).subarray(0, this.addressSize);
    store(address, 0, this.addressSize, this.isAddressLittle, register);
    return this.writeReadFor(address, buffer, timeoutMs);
  }

  /** @native */
  readRegisters8(register: number, values: Uint8Array, timeoutMs: Float): Status {
    return this.readRegisters(register, values, timeoutMs);
  }

  /** @native */
  readRegisters16(register: number, values: Uint16Array, timeoutMs: Float): Status {
    const bytes = new Uint8Array(values.buffer, values.byteOffset, 2 * values.length);
    const status = this.readRegisters(register, bytes, timeoutMs);
    for (let i = 0; i < values.length && status === Status.Ok; i++) {
      values[i] = load(bytes, 2 * i, 2, this.isDataLittle);
    }
    return status;
  }

  /** @native */
  readRegisters32(register: number, values: Uint32Array, timeoutMs: Float): Status {
    const bytes = new Uint8Array(values.buffer, values.byteOffset, 4 * values.length);
    const status = this.readRegisters(register, bytes, timeoutMs);
    for (let i = 0; i < values.length && status === Status.Ok; i++) {
      values[i] = load(bytes, 4 * i, 4, this.isDataLittle);
    }
    return status;
  }

  /** @native */
  readRegister(register: number, timeoutMs: Float): Result<Uint32> {
    return this.readValue(register, 1, timeoutMs);
  }

  /** @native */
  readRegister8(register: number, timeoutMs: Float): Result<Uint32> {
    return this.readValue(register, 1, timeoutMs);
  }

  /** @native */
  readRegister16(register: number, timeoutMs: Float): Result<Uint32> {
    return this.readValue(register, 2, timeoutMs);
  }

  /** @native */
  readRegister32(register: number, timeoutMs: Float): Result<Uint32> {
    return this.readValue(register, 4, timeoutMs);
  }

  private writeValue(register: number, value: Float, width: number, timeoutMs: Float): Status {
    // Either reading of the bits will do, signed or unsigned; anything else would be cut.
    const unusedBits = 32 - 8 * width;
    const bits = value << unusedBits;
    if (bits >> unusedBits !== value && bits >>> unusedBits !== value)
      return Status.InvalidArgument;
    const scratch = new Uint8Array(LONGEST_ADDRESS_BYTES + LONGEST_VALUE_BYTES);
    store(scratch, this.addressSize, width, this.isDataLittle, value | 0);
    return this.writeValues(register, scratch, width, timeoutMs);
  }

  /** `scratch` has `size` bytes of values, after room for the register's address. */
  private writeValues(
    register: number,
    scratch: Uint8Array,
    size: number,
    timeoutMs: Float,
  ): Status {
    store(scratch, 0, this.addressSize, this.isAddressLittle, register);
    return this.writeFor(scratch.subarray(0, this.addressSize + size), timeoutMs);
  }

  private readValue(register: number, width: number, timeoutMs: Float): Result<Uint32> {
    const bytes = new Uint8Array(LONGEST_VALUE_BYTES).subarray(0, width);
    const status = this.readRegisters(register, bytes, timeoutMs);
    if (status !== Status.Ok) return { status };
    return { status, value: load(bytes, 0, width, this.isDataLittle) };
  }
}

function store(
  bytes: Uint8Array,
  start: number,
  width: number,
  isLittle: boolean,
  value: number,
): void {
  for (let i = 0; i < width; i++) {
    bytes[start + (isLittle ? i : width - 1 - i)] = (value >>> (8 * i)) & 0xff;
  }
}

function load(bytes: Uint8Array, start: number, width: number, isLittle: boolean): Uint32 {
  let value = 0;
  for (let i = 0; i < width; i++)
    value = (value << 8) | bytes[start + (isLittle ? width - 1 - i : i)];
  return value >>> 0;
}
