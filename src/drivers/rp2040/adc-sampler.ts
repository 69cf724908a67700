// Continuous sampling. The DMA fills a ring for ever, and needs neither the CPU nor an interrupt.

import { Status, type StatusWithSize } from "../../core/status.ts";
import type { Int53, Uint32 } from "../../core/types.ts";
import { micros } from "../../io/clock.ts";
import { EnableReminder } from "../../io/enable-reminder.ts";
import { maskInterrupts, restoreInterrupts } from "../../io/interrupts.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { claimPins, releasePins, type PinOwner } from "../../io/pin-claims.ts";
import { toField } from "../../io/register.ts";
import { sleep } from "../../io/time.ts";
import { awaitBits, clearBits, setBits } from "./access.ts";
import { analogPinName, CS, FIRST_ANALOG_PIN, startAdc } from "./adc.ts";
import { DmaBuffer, DmaChannel } from "./dma.ts";
import { disconnectPin } from "./pads.ts";
import type { AnalogPin } from "./pins.ts";
import { ADC_BASE, ADC_CS, ADC_DIV, ADC_FCS, ADC_FIFO, ADC_FIFO_DEPTH } from "./registers/adc.ts";
import {
  DMA_CH0_AL2_WRITE_ADDR_TRIG,
  DMA_CH0_CTRL_TRIG as DMA_CTRL,
  SIZE_HALFWORD,
  SIZE_WORD,
  TREQ_ADC,
  TREQ_PERMANENT,
} from "./registers/dma.ts";

export interface AdcSamplerOptions {
  /**
   * They take turns, in rising order.
   * @pin GP
   */
  readonly pins: readonly AnalogPin[];
  /** Of all the pins together: from 733 to 500,000. */
  readonly sampleRateHz: number;
  /** How far a reader may fall behind: 4,096 samples by default, and 64 at least. */
  readonly bufferSamples?: number;
}

const FCS = ADC_BASE + ADC_FCS.offset;
/** Periods are in 256ths of a cycle of the ADC's 48 MHz, as its divider has them. */
const CYCLE = 256;
const PERIOD_PER_US = 48 * CYCLE;
const SHORTEST_PERIOD = 96 * CYCLE;
const LONGEST_PERIOD = 65_536 * CYCLE;
const DEFAULT_BUFFER_SAMPLES = 4096;
const LEAST_BUFFER_SAMPLES = 64;
const MOST_BUFFER_SAMPLES = 65_536;
/** The DMA's count may be this far behind its writes. */
const MARGIN_SAMPLES = 4;
/** Well within the 71 minutes after which `micros` wraps. */
const ACCOUNTING_MS = 60_000;
const STALL_US = 100_000;

export class AdcSampler {
  private readonly port: PinOwner;
  private readonly pinCount: number;
  private readonly capacity: number;
  private readonly period: number;
  private readonly halfLapUs: number;
  /** The ring's own address, for `rewinder` to give `filler` after each lap. */
  private readonly start: DmaBuffer = new DmaBuffer(4);
  private readonly ring: DmaBuffer;
  private readonly samples: Uint16Array;
  private readonly filler: DmaChannel = new DmaChannel();
  private readonly rewinder: DmaChannel = new DmaChannel();
  private readonly reminder: EnableReminder;
  private enabled: boolean = false;
  private isReading: boolean = false;
  private timer: ReturnType<typeof setInterval> | undefined = undefined;
  /** Where the DMA was at `seenUs`, and how many samples before that are unread. */
  private position: number = 0;
  private seenUs: Uint32 = 0;
  private unread: number = 0;
  private lost: Int53 = 0;
  private reportedLost: Int53 = 0;

  /** @internal Use `adcSampler`. */
  constructor(private readonly options: AdcSamplerOptions) {
    const { pins, sampleRateHz, bufferSamples = DEFAULT_BUFFER_SAMPLES } = options;
    const period = Math.round((PERIOD_PER_US * 1e6) / sampleRateHz);
    const isValid =
      pins.length > 0 &&
      pins.every((pin, i) => i === 0 || pin > pins[i - 1]) &&
      period >= SHORTEST_PERIOD &&
      period <= LONGEST_PERIOD &&
      bufferSamples >= LEAST_BUFFER_SAMPLES &&
      bufferSamples <= MOST_BUFFER_SAMPLES;
    this.port = { name: "an ADC sampler", pins: pins.map(analogPinName).concat(["ADC"]) };
    this.pinCount = pins.length;
    this.reminder = new EnableReminder(this.port);
    // `enable` refuses a period of 0. The divider cannot pace within a cycle of a conversion's end.
    this.period = !isValid ? 0 : period < SHORTEST_PERIOD + CYCLE ? SHORTEST_PERIOD : period;
    this.capacity = isValid ? Math.ceil(bufferSamples) + MARGIN_SAMPLES : 0;
    this.halfLapUs = Math.floor((this.capacity * this.period) / (2 * PERIOD_PER_US));
    this.ring = new DmaBuffer(2 * this.capacity);
    this.samples = new Uint16Array(this.ring.bytes.buffer);
  }

  /** Starts sampling. ResourceExhausted without two free DMA channels. */
  enable(): Status {
    this.reminder.dismiss();
    if (this.enabled) return Status.Ok;
    if (this.period === 0) return Status.InvalidArgument;
    if (this.ring.address() === 0) return Status.Unimplemented;
    let status = claimPins(this.port);
    if (status === Status.Ok) status = startAdc();
    if (status === Status.Ok && !(this.filler.claim() && this.rewinder.claim())) {
      status = Status.ResourceExhausted;
    }
    if (status !== Status.Ok) {
      this.releaseAll();
      return status;
    }
    let channels = 0;
    for (const pin of this.options.pins) {
      disconnectPin(pin);
      channels |= 1 << (pin - FIRST_ANALOG_PIN);
    }
    new Uint32Array(this.start.bytes.buffer)[0] = this.ring.address();
    this.startSampling(channels, this.options.pins[0] - FIRST_ANALOG_PIN);
    this.timer = setInterval(() => this.available(), ACCOUNTING_MS);
    return Status.Ok;
  }

  /** Stops, and drops what is unread. A `read` ends as Cancelled. */
  disable(): Status {
    if (!this.enabled) return Status.Ok;
    this.available();
    this.enabled = false;
    clearInterval(this.timer);
    clearBits(CS, ADC_CS.START_MANY);
    awaitBits(CS, ADC_CS.READY);
    write32(FCS, ADC_FCS.OVER);
    // Neither may start the other again.
    this.filler.pause();
    this.rewinder.pause();
    this.releaseAll();
    return Status.Ok;
  }

  /** What the divider achieves. */
  sampleRateHz(): number {
    return this.period === 0 ? 0 : (PERIOD_PER_US * 1e6) / this.period;
  }

  /**
   * Samples that were overwritten unread, since `enable`. They go in whole rounds of the pins.
   * @native
   */
  lostSamples(): Int53 {
    this.available();
    return this.lost;
  }

  /**
   * How many samples wait to be read.
   * @native
   */
  available(): number {
    if (!this.enabled) return 0;
    const capacity = this.capacity;
    const state = maskInterrupts();
    const position = (capacity - this.filler.left()) % capacity;
    const nowUs = micros();
    const elapsedUs: Uint32 = (nowUs - this.seenUs) >>> 0;
    const moved = position - this.position + (position < this.position ? capacity : 0);
    let unread: Int53 = this.unread + moved;
    if (elapsedUs > this.halfLapUs) {
      // The position is exact, but does not tell the laps. The time does: both share a crystal.
      const due: Int53 = Math.floor((elapsedUs * PERIOD_PER_US) / this.period);
      unread += Math.round((due - moved) / capacity) * capacity;
    }
    if (unread > capacity - MARGIN_SAMPLES) {
      // Half is kept, so that the reader is not overtaken again as it copies.
      const dropped: Int53 = Math.ceil((unread - (capacity >> 1)) / this.pinCount) * this.pinCount;
      this.lost += dropped;
      unread -= dropped;
    }
    this.position = position;
    this.seenUs = nowUs;
    this.unread = unread | 0;
    restoreInterrupts(state);
    return this.unread;
  }

  /**
   * Takes the oldest samples, in whole rounds of the pins, without waiting.
   * @returns how many it put in `buffer`.
   * @native
   */
  tryRead(buffer: Uint16Array, start: number = 0): number {
    if (!this.enabled) void this.reminder.refuse();
    const { samples, capacity } = this;
    let count = Math.min(this.available(), buffer.length - start);
    count -= count % this.pinCount;
    if (count <= 0) return 0;
    const lostBefore: Int53 = this.lost;
    const first = (this.position - this.unread + capacity) % capacity;
    const beforeWrap = Math.min(count, capacity - first);
    buffer.set(samples.subarray(first, first + beforeWrap), start);
    buffer.set(samples.subarray(0, count - beforeWrap), start + beforeWrap);
    // If the DMA came round meanwhile, what was copied is among the lost.
    if (this.lostSamples() !== lostBefore) return 0;
    this.unread -= count;
    return count;
  }

  /**
   * Fills `buffer`, whose length must be a multiple of the number of pins. DataLoss if samples were
   * lost since the last `read`: the buffer is full even so, but a gap lies in it or before it.
   */
  async read(buffer: Uint16Array): Promise<StatusWithSize> {
    if (!this.enabled) return { status: this.reminder.refuse(), size: 0 };
    if (this.isReading) return { status: Status.Unavailable, size: 0 };
    if (buffer.length % this.pinCount !== 0) return { status: Status.InvalidArgument, size: 0 };
    this.isReading = true;
    try {
      return await this.fill(buffer);
    } finally {
      this.isReading = false;
    }
  }

  private async fill(buffer: Uint16Array): Promise<StatusWithSize> {
    const msPerSample = 1000 / this.sampleRateHz();
    let size = this.tryRead(buffer, 0);
    let movedUs = micros();
    while (size < buffer.length) {
      await sleep(Math.ceil(Math.min(buffer.length - size, this.capacity >> 2) * msPerSample));
      if (!this.enabled) return { status: Status.Cancelled, size };
      const count = this.tryRead(buffer, size);
      size += count;
      if (count > 0) movedUs = micros();
      else if ((micros() - movedUs) >>> 0 > STALL_US)
        return { status: Status.DeadlineExceeded, size };
    }
    const hasGap = this.lost !== this.reportedLost || (read32(FCS) & ADC_FCS.OVER) !== 0;
    this.reportedLost = this.lost;
    return { status: hasGap ? Status.DataLoss : Status.Ok, size };
  }

  /** @native */
  private startSampling(channels: number, firstChannel: number): void {
    const { filler, rewinder } = this;
    const fifo = ADC_BASE + ADC_FIFO.offset;
    for (let i = 0; i < ADC_FIFO_DEPTH && (read32(FCS) & ADC_FCS.EMPTY) === 0; i++) read32(fifo);
    // The converter's own FIFO lasts 8 µs, so both channels go before any other.
    const filling =
      toField(TREQ_ADC, DMA_CTRL.TREQ_SEL) |
      toField(SIZE_HALFWORD, DMA_CTRL.DATA_SIZE) |
      DMA_CTRL.INCR_WRITE |
      DMA_CTRL.HIGH_PRIORITY;
    const rewinding =
      toField(TREQ_PERMANENT, DMA_CTRL.TREQ_SEL) |
      toField(SIZE_WORD, DMA_CTRL.DATA_SIZE) |
      DMA_CTRL.HIGH_PRIORITY;
    const trigger = filler.base + DMA_CH0_AL2_WRITE_ADDR_TRIG.offset;
    rewinder.prepare(this.start.address(), trigger, 1, rewinding, rewinder.index);
    filler.prepare(fifo, this.ring.address(), this.capacity, filling, rewinder.index);
    filler.start();

    const state = maskInterrupts();
    write32(ADC_BASE + ADC_DIV.offset, this.period === SHORTEST_PERIOD ? 0 : this.period - CYCLE);
    write32(FCS, toField(1, ADC_FCS.THRESH) | ADC_FCS.OVER | ADC_FCS.DREQ_EN | ADC_FCS.EN);
    const turns = toField(channels, ADC_CS.RROBIN) | toField(firstChannel, ADC_CS.AINSEL);
    write32(CS, (read32(CS) & ADC_CS.TS_EN) | ADC_CS.EN | turns);
    setBits(CS, ADC_CS.START_MANY);
    this.seenUs = micros();
    this.position = this.unread = 0;
    this.lost = this.reportedLost = 0;
    this.enabled = true;
    restoreInterrupts(state);
  }

  private releaseAll(): void {
    this.filler.release();
    this.rewinder.release();
    releasePins(this.port);
  }
}

/** @claims ADC */
export function adcSampler(options: AdcSamplerOptions): AdcSampler {
  return new AdcSampler(options);
}
