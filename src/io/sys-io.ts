import { Status, type Result, type StatusWithSize } from "../core/status.ts";
import type { Float } from "../core/types.ts";
import { copyUtf8 } from "../core/values.ts";
import type { Uart } from "./uart/uart.ts";

/** Simple blocking input and output, for bring-up. */
export interface SysIo {
  readByte(): Result<number>;
  /** Unavailable if no byte is waiting. */
  tryReadByte(): Result<number>;
  writeByte(byte: number): Status;
  /** Writes `text` as UTF-8, then CR LF. The size counts both. */
  writeLine(text: string): StatusWithSize;
  /** Blocks until `buffer` is full. */
  readBytes(buffer: Uint8Array): StatusWithSize;
  writeBytes(bytes: Uint8Array): StatusWithSize;
}

const MAX_UTF8_BYTES_PER_UNIT = 3;
const CARRIAGE_RETURN = 0x0d;
const LINE_FEED = 0x0a;

/** `SysIo` over a UART that its owner has enabled. */
export class UartSysIo implements SysIo {
  private readonly oneByte: Uint8Array = new Uint8Array(1);

  constructor(protected readonly uart: Uart) {}

  /** @native */
  readByte(): Result<number> {
    return this.byteRead(this.uart.read(this.oneByte));
  }

  /** @native */
  tryReadByte(): Result<number> {
    const status = this.uart.tryReadFor(this.oneByte, 0).status;
    return this.byteRead(status === Status.DeadlineExceeded ? Status.Unavailable : status);
  }

  /** @native */
  writeByte(byte: Float): Status {
    if ((byte & 0xff) !== byte) return Status.InvalidArgument;
    // Put back afterwards, for the call that this one may have interrupted.
    const interrupted = this.oneByte[0];
    this.oneByte[0] = byte;
    const status = this.uart.write(this.oneByte);
    this.oneByte[0] = interrupted;
    return status;
  }

  /** @native */
  writeLine(text: string): StatusWithSize {
    const limit = text.length * MAX_UTF8_BYTES_PER_UNIT;
    const line = new Uint8Array(limit + 2);
    const size = copyUtf8(text, line, 0, limit);
    line[size] = CARRIAGE_RETURN;
    line[size + 1] = LINE_FEED;
    return this.writeBytes(line.subarray(0, size + 2));
  }

  /** @native */
  readBytes(buffer: Uint8Array): StatusWithSize {
    return this.uart.tryReadFor(buffer, Infinity);
  }

  /** @native */
  writeBytes(bytes: Uint8Array): StatusWithSize {
    return this.uart.tryWriteFor(bytes, Infinity);
  }

  private byteRead(status: Status): Result<number> {
    return status === Status.Ok ? { status, value: this.oneByte[0] } : { status };
  }
}
