import { Listeners } from "../../base/listeners.ts";
import { type Alarm, NS_PER_MS, type Scheduler } from "../scheduler.ts";
import { type Net, Strength } from "./net.ts";
import {
  type SerialFault,
  type SerialFormat,
  type SerialFrame,
  serialFrame,
  SerialReceiver,
  SerialTransmitter,
} from "./serial.ts";

const RETRY_NS = NS_PER_MS;

/** The UART at the far end, as the terminal needs to know it. */
export interface SerialPeer {
  readonly tx: Net;
  readonly rx: Net;
  /** Its settings, once it has some. */
  format(): SerialFormat | undefined;
  /** Whether it would hear a byte now. */
  isListening(): boolean;
}

interface Pending {
  readonly bytes: Uint8Array;
  readonly fault?: SerialFault;
  sent: number;
}

/** A USB serial adapter on two pins. It holds bytes back until the firmware's UART listens. */
export class SerialTerminal {
  /** Settings to use instead of following the firmware's. */
  format: SerialFormat | undefined;
  /** Characters that arrived damaged. They are still delivered, as an adapter would. */
  errors = 0;
  private readonly pending: Pending[] = [];
  private received: number[] = [];
  private readonly listeners = new Listeners<Uint8Array>();
  private readonly transmitter: SerialTransmitter;
  private readonly retry: Alarm;

  constructor(
    scheduler: Scheduler,
    private readonly peer: SerialPeer,
  ) {
    // Through a resistor, so that a jumper wire or the chip's own output wins.
    const output = peer.rx.connect(Strength.Resistor);
    output.drive(true);
    this.transmitter = new SerialTransmitter(scheduler, output.drive, () => this.nextFrame());
    this.retry = scheduler.alarm(() => this.transmitter.wake());

    const input = peer.tx.connect(Strength.Resistor);
    input.drive(true);
    const receiver = new SerialReceiver(
      scheduler,
      () => this.currentFormat(),
      ({ data, framingError, parityError }) => {
        if (framingError || parityError) this.errors++;
        this.received.push(data);
      },
    );
    receiver.listenTo(input);
  }

  /** Whether everything written has left. */
  get idle(): boolean {
    return this.pending.length === 0 && !this.transmitter.busy;
  }

  /** Queues bytes, which leave back to back. With `fault`, each is damaged in that way. */
  write(data: Uint8Array | string, fault?: SerialFault): void {
    const bytes = typeof data === "string" ? new TextEncoder().encode(data) : Uint8Array.from(data);
    if (bytes.length === 0) return;
    this.pending.push({ bytes, fault, sent: 0 });
    this.retry.after(0);
  }

  /** Takes the bytes that have arrived and that no listener has had. */
  read(): Uint8Array {
    const bytes = Uint8Array.from(this.received);
    this.received = [];
    return bytes;
  }

  onData(listener: (bytes: Uint8Array) => void): () => void {
    return this.listeners.add(listener);
  }

  /** Hands what has arrived to the listeners, if there are any. */
  flush(): void {
    if (this.received.length > 0 && !this.listeners.empty) this.listeners.emit(this.read());
  }

  private currentFormat(): SerialFormat | undefined {
    return this.format ?? this.peer.format();
  }

  private nextFrame(): SerialFrame | undefined {
    if (this.pending.length === 0) return undefined;
    const format = this.peer.isListening() ? this.currentFormat() : undefined;
    if (!format) {
      this.retry.after(RETRY_NS);
      return undefined;
    }
    const chunk = this.pending[0];
    const byte = chunk.bytes[chunk.sent++];
    if (chunk.sent === chunk.bytes.length) this.pending.shift();
    if (chunk.fault === "parity" && format.parity === "none") {
      throw new RangeError("A parity error needs a UART that is set up with parity");
    }
    return serialFrame(byte, format, chunk.fault);
  }
}
