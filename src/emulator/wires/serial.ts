// Asynchronous serial, bit by bit: a wrong baud rate or parity garbles bytes as it would on a wire.
import { type Alarm, NS_PER_SECOND, type Scheduler } from "../scheduler.ts";
import type { Line } from "./net.ts";

export interface SerialFormat {
  readonly baudRate: number;
  readonly dataBits: number;
  readonly parity: "none" | "even" | "odd" | "mark" | "space";
  readonly stopBits: number;
}

export type SerialFault = "framing" | "parity" | "break";

/** The levels of one character, least significant bit first. */
export interface SerialFrame {
  readonly levels: number;
  readonly length: number;
  readonly bitNs: number;
}

export interface ReceivedCharacter {
  readonly data: number;
  readonly framingError: boolean;
  readonly parityError: boolean;
  readonly isBreak: boolean;
}

function parityBit(data: number, { parity }: SerialFormat): number {
  if (parity === "mark" || parity === "space") return Number(parity === "mark");
  let bit = Number(parity === "odd");
  for (let rest = data; rest !== 0; rest >>= 1) bit ^= rest & 1;
  return bit;
}

function stopBitIndex(format: SerialFormat): number {
  return 1 + format.dataBits + Number(format.parity !== "none");
}

export function serialFrame(byte: number, format: SerialFormat, fault?: SerialFault): SerialFrame {
  const bitNs = NS_PER_SECOND / format.baudRate;
  const stop = stopBitIndex(format);
  if (fault === "break") return { levels: -1 << (2 * stop), length: 2 * stop + 2, bitNs };
  const data = byte & ((1 << format.dataBits) - 1);
  let levels = data << 1;
  if (format.parity !== "none") {
    levels |= (parityBit(data, format) ^ Number(fault === "parity")) << (stop - 1);
  }
  const firstHigh = fault === "framing" ? stop + 1 : stop;
  return { levels: levels | (-1 << firstHigh), length: firstHigh + format.stopBits, bitNs };
}

export class SerialTransmitter {
  private frame: SerialFrame | undefined;
  private position = 0;
  private readonly alarm: Alarm;

  /** `next` is asked for a frame whenever the line is free. */
  constructor(
    scheduler: Scheduler,
    private readonly drive: (level: boolean) => void,
    private readonly next: () => SerialFrame | undefined,
  ) {
    this.alarm = scheduler.alarm(() => this.step());
  }

  get busy(): boolean {
    return this.frame !== undefined;
  }

  /** Call when `next` may have something new. */
  wake(): void {
    if (!this.frame) this.step();
  }

  /** Cuts the character short. */
  reset(): void {
    this.frame = undefined;
    this.alarm.cancel();
    this.drive(true);
  }

  /** Sends a run of equal bits, so that only edges cost an alarm. */
  private step(): void {
    if (!this.frame || this.position === this.frame.length) {
      this.frame = this.next();
      this.position = 0;
      if (!this.frame) return;
    }
    const { levels, length, bitNs } = this.frame;
    const start = this.position;
    const level = (levels >> start) & 1;
    while (this.position < length && ((levels >> this.position) & 1) === level) this.position++;
    this.alarm.after((this.position - start) * bitNs);
    this.drive(level === 1);
  }
}

export class SerialReceiver {
  /** Set while a character is coming in. */
  private format: SerialFormat | undefined;
  private startNs = 0;
  private levels = 0;
  private sampled = 0;
  private level = true;
  private readonly alarm: Alarm;

  /** `listening` is asked at each start bit, and gives undefined while the receiver is off. */
  constructor(
    private readonly scheduler: Scheduler,
    private readonly listening: () => SerialFormat | undefined,
    private readonly deliver: (character: ReceivedCharacter) => void,
  ) {
    this.alarm = scheduler.alarm(() => this.finish());
  }

  listenTo(line: Line): void {
    line.onChange((level) => this.edge(level));
  }

  edge(level: boolean): void {
    if (level === this.level) return;
    if (this.format) {
      const bits = ((this.scheduler.nowNs - this.startNs) * this.format.baudRate) / NS_PER_SECOND;
      this.sampleUpTo(Math.round(bits));
      // A pulse that ends before the middle of the start bit is noise.
      if (this.sampled === 0) this.reset();
    }
    this.level = level;
    if (!level && !this.format) this.begin();
  }

  reset(): void {
    this.format = undefined;
    this.alarm.cancel();
  }

  private begin(): void {
    this.format = this.listening();
    if (!this.format) return;
    this.startNs = this.scheduler.nowNs;
    this.levels = this.sampled = 0;
    this.alarm.after(((stopBitIndex(this.format) + 0.5) * NS_PER_SECOND) / this.format.baudRate);
  }

  /** The line has been steady since the last sample, so the samples can be taken late. */
  private sampleUpTo(count: number): void {
    for (; this.sampled < count; this.sampled++) this.levels |= Number(this.level) << this.sampled;
  }

  private finish(): void {
    const { format } = this;
    if (!format) return;
    this.format = undefined;
    const stop = stopBitIndex(format);
    this.sampleUpTo(stop + 1);
    const data = (this.levels >> 1) & ((1 << format.dataBits) - 1);
    const parity = (this.levels >> (stop - 1)) & 1;
    this.deliver({
      data,
      framingError: ((this.levels >> stop) & 1) === 0,
      parityError: format.parity !== "none" && parity !== parityBit(data, format),
      isBreak: this.levels === 0,
    });
  }
}
