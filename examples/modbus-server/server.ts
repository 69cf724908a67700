// A Modbus RTU server with holding registers. It knows only the portable interfaces.

import type { DigitalOut } from "purslane/digital-io";
import { Status } from "purslane/status";
import { readUntilIdle, type Uart } from "purslane/uart";

const BROADCAST = 0;
const READ_REGISTERS = 3;
const WRITE_REGISTER = 6;
const WRITE_REGISTERS = 16;
const EXCEPTION = 0x80;

const ILLEGAL_FUNCTION = 1;
const ILLEGAL_ADDRESS = 2;
const ILLEGAL_VALUE = 3;

const LONGEST_FRAME = 256;
const MOST_READ = 125;
const CRC_BYTES = 2;

/** @native */
function crc16(bytes: Uint8Array, size: number): number {
  let crc = 0xffff;
  for (let i = 0; i < size; i++) {
    crc ^= bytes[i];
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0xa001 : 0);
  }
  return crc;
}

/** The silence between frames: 3.5 characters of 11 bits, and 1.75 ms at the least. */
export function frameGapUs(baudRate: number): number {
  return baudRate > 19200 ? 1750 : (3.5 * 11 * 1e6) / baudRate;
}

export class ModbusServer {
  /** Frames that were too short, too long, or failed their CRC. */
  badFrames: number = 0;
  private readonly frame: Uint8Array = new Uint8Array(LONGEST_FRAME);

  /** @param driverEnable is active while this server drives the RS-485 pair. */
  constructor(
    private readonly uart: Uart,
    private readonly driverEnable: DigitalOut,
    private readonly address: number,
    readonly registers: Uint16Array,
  ) {}

  /** Answers requests until the UART fails or is disabled, and gives that status. */
  async serve(): Promise<Status> {
    const gapUs = frameGapUs(this.uart.achievedBaudRate());
    let isTail = false;
    for (;;) {
      // The interrupt marks the gaps, so another server's frame never runs into one of ours.
      const { status, size } = await readUntilIdle(this.uart, this.frame, gapUs);
      if (status !== Status.Ok && status !== Status.ResourceExhausted) return status;
      if (isTail && status === Status.Ok) this.badFrames++;
      else if (status === Status.Ok) this.handle(size);
      isTail = status === Status.ResourceExhausted;
    }
  }

  /** @native */
  private handle(size: number): void {
    const { frame } = this;
    // A frame's CRC, taken over itself too, is zero.
    if (size < 2 + CRC_BYTES || crc16(frame, size) !== 0) {
      this.badFrames++;
    } else if (frame[0] === this.address || frame[0] === BROADCAST) {
      const replySize = this.carryOut(size - CRC_BYTES);
      if (frame[0] !== BROADCAST) this.send(replySize);
    }
  }

  /** Turns the request in `frame` into its reply, and gives the size of that. */
  private carryOut(size: number): number {
    const { frame, registers } = this;
    const code = frame[1];
    const first = this.word(2);
    const count = code === WRITE_REGISTER ? 1 : this.word(4);
    if (code !== READ_REGISTERS && code !== WRITE_REGISTER && code !== WRITE_REGISTERS) {
      return this.refuse(ILLEGAL_FUNCTION);
    }
    const isWhole =
      code === WRITE_REGISTERS ? size === 7 + 2 * count && frame[6] === 2 * count : size === 6;
    if (!isWhole || count < 1 || count > MOST_READ) return this.refuse(ILLEGAL_VALUE);
    if (first + count > registers.length) return this.refuse(ILLEGAL_ADDRESS);

    if (code !== READ_REGISTERS) {
      const values = code === WRITE_REGISTER ? 4 : 7;
      for (let i = 0; i < count; i++) registers[first + i] = this.word(values + 2 * i);
      return 6;
    }
    frame[2] = 2 * count;
    for (let i = 0; i < count; i++) {
      frame[3 + 2 * i] = registers[first + i] >> 8;
      frame[4 + 2 * i] = registers[first + i];
    }
    return 3 + 2 * count;
  }

  private word(index: number): number {
    return (this.frame[index] << 8) | this.frame[index + 1];
  }

  private refuse(exception: number): number {
    this.frame[1] |= EXCEPTION;
    this.frame[2] = exception;
    return 3;
  }

  /** It blocks, so that no collection can keep the driver on the bus after the last bit. */
  private send(size: number): void {
    const crc = crc16(this.frame, size);
    this.frame[size] = crc;
    this.frame[size + 1] = crc >> 8;
    void this.driverEnable.setStateActive();
    void this.uart.write(this.frame.subarray(0, size + CRC_BYTES));
    void this.uart.flushOutput();
    void this.driverEnable.setStateInactive();
  }
}
