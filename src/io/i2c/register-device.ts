import { Status, type Result } from "../../core/status.ts";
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

type Values = Uint8Array | Uint16Array | Uint32Array;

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

  /** Raw bytes, never reordered. */
  writeRegisters(
    register: number,
    bytes: Uint8Array,
    scratch: Uint8Array,
    timeoutMs: number,
  ): Status {
    return this.writeValues(register, bytes, 1, scratch, timeoutMs);
  }

  writeRegisters8(
    register: number,
    values: Uint8Array,
    scratch: Uint8Array,
    timeoutMs: number,
  ): Status {
    return this.writeValues(register, values, 1, scratch, timeoutMs);
  }

  writeRegisters16(
    register: number,
    values: Uint16Array,
    scratch: Uint8Array,
    timeoutMs: number,
  ): Status {
    return this.writeValues(register, values, 2, scratch, timeoutMs);
  }

  writeRegisters32(
    register: number,
    values: Uint32Array,
    scratch: Uint8Array,
    timeoutMs: number,
  ): Status {
    return this.writeValues(register, values, 4, scratch, timeoutMs);
  }

  writeRegister(register: number, byte: number, timeoutMs: number): Status {
    return this.writeValue(register, byte, 1, timeoutMs);
  }

  writeRegister8(register: number, value: number, timeoutMs: number): Status {
    return this.writeValue(register, value, 1, timeoutMs);
  }

  writeRegister16(register: number, value: number, timeoutMs: number): Status {
    return this.writeValue(register, value, 2, timeoutMs);
  }

  writeRegister32(register: number, value: number, timeoutMs: number): Status {
    return this.writeValue(register, value, 4, timeoutMs);
  }

  /** Raw bytes, never reordered. */
  readRegisters(register: number, buffer: Uint8Array, timeoutMs: number): Status {
    const address = new Uint8Array(this.addressSize);
    store(address, 0, this.addressSize, this.isAddressLittle, register);
    return this.writeReadFor(address, buffer, timeoutMs);
  }

  readRegisters8(register: number, values: Uint8Array, timeoutMs: number): Status {
    return this.readRegisters(register, values, timeoutMs);
  }

  readRegisters16(register: number, values: Uint16Array, timeoutMs: number): Status {
    return this.readValues(register, values, 2, timeoutMs);
  }

  readRegisters32(register: number, values: Uint32Array, timeoutMs: number): Status {
    return this.readValues(register, values, 4, timeoutMs);
  }

  readRegister(register: number, timeoutMs: number): Result<number> {
    return this.readValue(register, 1, timeoutMs);
  }

  readRegister8(register: number, timeoutMs: number): Result<number> {
    return this.readValue(register, 1, timeoutMs);
  }

  readRegister16(register: number, timeoutMs: number): Result<number> {
    return this.readValue(register, 2, timeoutMs);
  }

  readRegister32(register: number, timeoutMs: number): Result<number> {
    return this.readValue(register, 4, timeoutMs);
  }

  private writeValue(register: number, value: number, width: number, timeoutMs: number): Status {
    // Either reading of the bits will do, signed or unsigned; anything else would be cut.
    const span = Math.pow(2, 8 * width);
    const fits = value >= -span / 2 && value < span && Math.floor(value) === value;
    if (!fits) return Status.InvalidArgument;
    const scratch = new Uint8Array(this.addressSize + width);
    return this.writeValues(register, [value], width, scratch, timeoutMs);
  }

  private writeValues(
    register: number,
    values: ArrayLike<number>,
    width: number,
    scratch: Uint8Array,
    timeoutMs: number,
  ): Status {
    const start = this.addressSize;
    const size = start + values.length * width;
    if (size > scratch.length) return Status.OutOfRange;
    store(scratch, 0, start, this.isAddressLittle, register);
    for (let i = 0; i < values.length; i++) {
      store(scratch, start + i * width, width, this.isDataLittle, values[i]);
    }
    return this.writeFor(scratch.subarray(0, size), timeoutMs);
  }

  private readValue(register: number, width: number, timeoutMs: number): Result<number> {
    const bytes = new Uint8Array(width);
    const status = this.readRegisters(register, bytes, timeoutMs);
    if (status !== Status.Ok) return { status };
    return { status, value: load(bytes, 0, width, this.isDataLittle) };
  }

  private readValues(register: number, values: Values, width: number, timeoutMs: number): Status {
    const bytes = new Uint8Array(values.length * width);
    const status = this.readRegisters(register, bytes, timeoutMs);
    for (let i = 0; i < values.length && status === Status.Ok; i++) {
      values[i] = load(bytes, i * width, width, this.isDataLittle);
    }
    return status;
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

function load(bytes: Uint8Array, start: number, width: number, isLittle: boolean): number {
  let value = 0;
  for (let i = 0; i < width; i++)
    value = value * 256 + bytes[start + (isLittle ? width - 1 - i : i)];
  return value;
}
