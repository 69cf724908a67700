import { Status } from "../../core/status.ts";
import { micros } from "../../io/clock.ts";
import { Deadline } from "../../io/deadline.ts";
import { BufferedUart } from "../../io/uart/buffered-uart.ts";
import type { UartOptions } from "../../io/uart/uart.ts";
import {
  open,
  pinNames,
  type PinSpecifier,
  type PortSpecifier,
  type SerialClass,
} from "./classes.ts";
import { addTransmitter, removeTransmitter, runTransmitters } from "./transmitters.ts";

/** ECMA-419 has no parity or stop bits to choose. */
export interface Ecma419UartOptions extends Omit<UartOptions, "parity" | "stopBits"> {
  readonly io: SerialClass;
  readonly transmit?: PinSpecifier;
  readonly receive?: PinSpecifier;
  readonly port?: PortSpecifier;
}

const NAME = "a serial port";
/** The Moddable SDK's own limit. A host does not tell what rate its divider gives. */
const MAX_BAUD_RATE = 20_000_000;
const BITS_PER_BYTE = 10;
/** What a host is taken to hold until `onWritable` has told. */
const LEAST_HOST_BYTES = 16;
/** Behind the buffer that a host reports on, there may be a FIFO and a shift register. */
const HIDDEN_BYTES = 33;
const PIECE_SIZES = [32, 16, 8, 4, 2, 1];

/**
 * A `Uart` on an ECMA-419 Serial.
 *
 * A Serial throws when a write does not fit, and reports its room only from the event loop, which
 * a blocking call holds up. So in between, the room is worked out from the baud rate.
 */
export class Ecma419Uart extends BufferedUart {
  private serial: InstanceType<SerialClass> | undefined = undefined;
  private readonly piece: Uint8Array = new Uint8Array(PIECE_SIZES[0]);
  /** The starts of `piece`, made once so that sending allocates nothing. */
  private readonly views: Uint8Array[] = PIECE_SIZES.map((size) => this.piece.subarray(0, size));
  private readonly lastBitSent: Deadline = new Deadline();
  private readonly transmitter: () => void = () => this.transmit();
  private byteUs: number = 0;
  private hostBytes: number = LEAST_HOST_BYTES;
  /** How many bytes the host had yet to send at `backlogAtUs`. */
  private backlog: number = 0;
  private backlogAtUs: number = 0;
  private isTransmitting: boolean = false;

  constructor(private readonly options: Ecma419UartOptions) {
    super({ name: NAME, pins: pinNames([options.transmit, options.receive]) }, options);
  }

  /**
   * Only sends: reading allocates, so it waits for interpreted code.
   * @native
   */
  handleInterrupt(): void {
    this.startTransmit();
  }

  /** @native */
  startTransmit(): void {
    if (this.transmitQueue.size() > 0) runTransmitters();
  }

  /** @native */
  isTransmitIdle(): boolean {
    return this.transmitQueue.size() === 0 && this.lastBitSent.expired();
  }

  /** @interpreted */
  protected override poll(): void {
    this.transmit();
    this.receive();
  }

  protected nearestBaudRate(baudRate: number): number {
    return baudRate <= MAX_BAUD_RATE ? baudRate : 0;
  }

  protected startPort(baudRate: number): Status {
    const { io, transmit, receive, port } = this.options;
    this.byteUs = (BITS_PER_BYTE * 1e6) / baudRate;
    this.setBacklog(0);
    this.serial = open(NAME, io, {
      transmit,
      receive,
      port,
      baud: baudRate,
      format: "buffer",
      onReadable: () => this.receive(),
      onWritable: (room: number) => {
        this.hostBytes = Math.max(this.hostBytes, room);
        this.setBacklog(this.hostBytes - room);
        this.transmit();
      },
    });
    if (this.serial === undefined) return Status.FailedPrecondition;
    addTransmitter(this.transmitter);
    return Status.Ok;
  }

  protected stopPort(): void {
    removeTransmitter(this.transmitter);
    this.serial?.close();
    this.serial = undefined;
  }

  private receive(): void {
    let data: unknown;
    try {
      data = this.serial?.read();
    } catch {
      // With nothing to read, some hosts throw instead of giving undefined.
    }
    if (data instanceof ArrayBuffer) this.acceptBytes(new Uint8Array(data));
    this.notify();
  }

  private transmit(): void {
    // A Serial that logs would come back here.
    if (this.isTransmitting || this.serial === undefined) return;
    this.isTransmitting = true;
    const sent = ((micros() - this.backlogAtUs) >>> 0) / this.byteUs;
    this.setBacklog(Math.max(0, this.backlog - sent));
    for (let i = 0; i < this.views.length;) {
      const view = this.views[i];
      if (view.length > Math.min(this.transmitQueue.size(), this.hostBytes - this.backlog)) i++;
      else this.writePiece(view);
    }
    this.isTransmitting = false;
    this.notify();
  }

  private writePiece(view: Uint8Array): void {
    this.peek(view.length);
    try {
      this.serial?.write(view);
    } catch {
      // It is full, and slower than its baud rate: leave it for as long as it should take to empty.
      return this.setBacklog(2 * this.hostBytes);
    }
    this.transmitQueue.consume(view.length);
    this.backlog += view.length;
    this.lastBitSent.start(Math.ceil((this.backlog + HIDDEN_BYTES) * this.byteUs));
  }

  private setBacklog(bytes: number): void {
    this.backlog = bytes;
    this.backlogAtUs = micros();
  }

  /**
   * Copies the oldest bytes to `piece`, and leaves them queued.
   * @native
   */
  private peek(count: number): void {
    const bytes = this.transmitQueue.bytes;
    const first = this.transmitQueue.readIndex();
    for (let i = 0; i < count; i++) this.piece[i] = bytes[(first + i) & (bytes.length - 1)];
  }

  /** @native */
  private acceptBytes(bytes: Uint8Array): void {
    for (let i = 0; i < bytes.length; i++) this.acceptByte(bytes[i], 0);
  }
}
