import { ALL_BITS, Block, READ_ONLY, repeated } from "../block.ts";
import { Violation } from "../machine.ts";
import { type Alarm, NS_PER_SECOND, NS_PER_US, type Scheduler } from "../scheduler.ts";
import type { Clocks } from "./clocks.ts";
import { DataRequest } from "./data-request.ts";
import {
  type ChannelRegister,
  DmaChannel,
  READ_ERROR,
  swapBytes,
  WRITE_ERROR,
} from "./dma-channel.ts";
import { sniff, sniffedResult } from "./dma-sniffer.ts";
import type { Width } from "./memory.ts";

const CHANNEL_COUNT = 12;
const CHANNEL_STRIDE = 0x40;
const INTR = 0x400;
const INTE0 = 0x404;
const INTF0 = 0x408;
const INTS0 = 0x40c;
/** From the registers of one interrupt line to the other's. */
const LINE_STRIDE = 0x10;
const TIMER0 = 0x420;
const MULTI_CHAN_TRIGGER = 0x430;
const SNIFF_CTRL = 0x434;
const SNIFF_DATA = 0x438;
const FIFO_LEVELS = 0x440;
const CHAN_ABORT = 0x444;
const N_CHANNELS = 0x448;

/** A channel's four registers in four orders. The last of each row is a trigger. */
// prettier-ignore
const ALIASES: readonly ChannelRegister[] = [
  "read", "write", "count", "control",
  "control", "read", "write", "count",
  "control", "count", "read", "write",
  "control", "write", "count", "read",
];

const TREQ_TIMER0 = 0x3b;
const TREQ_PERMANENT = 0x3f;
const TIMERS = [0, 1, 2, 3];
/** From a request or a trigger to the first write. After that there is a transfer each cycle. */
const LATENCY_CYCLES = 4;
const POLL_NS = 1 * NS_PER_US;
/** SIO and the core's own registers are not on the DMA's bus. */
const CORE_ONLY_BASE = 0xd0000000;

export interface DmaBus {
  read(address: number, width: Width): number;
  write(address: number, width: Width, value: number): void;
}

export class Dma extends Block {
  /** Whoever has the chip's memories sets this. */
  bus!: DmaBus;
  private channels: DmaChannel[] = [];
  private readonly requests = new Map<number, DataRequest>();
  /** The channel that was served last; they take turns. */
  private turn = 0;
  private isDue = false;
  private readonly next: Alarm;
  private readonly timers: Alarm[];

  /** `setInterrupt` takes 0 or 1, for DMA_IRQ_0 or DMA_IRQ_1. */
  constructor(
    scheduler: Scheduler,
    private readonly clocks: Clocks,
    private readonly setInterrupt: (line: number, raised: boolean) => void,
  ) {
    super("DMA", {
      ...repeated(0, CHANNEL_COUNT * ALIASES.length, READ_ONLY),
      ...repeated(INTR, 8, READ_ONLY),
      ...repeated(INTE0, 2, [0, 0xffff]),
      ...repeated(INTE0 + LINE_STRIDE, 2, [0, 0xffff]),
      ...repeated(TIMER0, TIMERS.length, [0, ALL_BITS]),
      [MULTI_CHAN_TRIGGER]: READ_ONLY,
      [SNIFF_CTRL]: [0, 0xfff],
      [SNIFF_DATA]: [0, ALL_BITS],
      ...repeated(FIFO_LEVELS, 3, READ_ONLY),
    });
    this.next = scheduler.alarm(() => this.serve());
    this.addRequest(TREQ_PERMANENT, new DataRequest(() => true));
    this.timers = TIMERS.map((index) => {
      const request = new DataRequest();
      this.addRequest(TREQ_TIMER0 + index, request);
      return scheduler.alarm(() => {
        request.pulse();
        this.pace(index);
      });
    });
    this.reset();
  }

  /** Connects a peripheral's DREQ under its number in TREQ_SEL. */
  addRequest(number: number, request: DataRequest): void {
    this.requests.set(number, request);
    request.events.add((isPulse) => {
      for (const channel of this.channels) {
        if (!channel.busy || channel.request !== number) continue;
        if (isPulse) channel.credits++;
        this.wake();
      }
    });
  }

  override reset(): void {
    super.reset();
    this.channels = Array.from({ length: CHANNEL_COUNT }, (_, index) => new DmaChannel(index));
    this.updateInterrupts();
  }

  override read(offset: number): number {
    const value = super.read(offset);
    if (offset < INTR) return this.channelAt(offset).read(ALIASES[(offset >> 2) & 15]);
    if (offset === INTR + LINE_STRIDE) return this.get(INTR);
    if (offset === INTS0 || offset === INTS0 + LINE_STRIDE) return this.status(offset - INTS0);
    if (offset === SNIFF_DATA) return sniffedResult(this.get(SNIFF_CTRL), value);
    return offset === N_CHANNELS ? CHANNEL_COUNT : value;
  }

  override write(offset: number, value: number, written: number): void {
    super.write(offset, value, written);
    if (offset < INTR) {
      const channel = this.channelAt(offset);
      channel.write(ALIASES[(offset >> 2) & 15], value, written);
      if ((offset & 0xc) === 0xc && value !== 0) this.trigger(channel);
      // A trigger of zero ends a chain of control blocks.
      else if ((offset & 0xc) === 0xc && channel.isQuiet) this.raise(channel);
      if (channel.busy) this.wake();
    } else if (offset < TIMER0 && [INTR, INTS0].includes(offset & ~LINE_STRIDE)) {
      this.set(INTR, this.get(INTR) & ~written);
    } else if (offset === MULTI_CHAN_TRIGGER || offset === CHAN_ABORT) {
      for (const channel of this.channels.filter(({ index }) => written & (1 << index))) {
        if (offset === CHAN_ABORT) this.abort(channel);
        else this.trigger(channel);
      }
    } else if (offset >= TIMER0 && offset < MULTI_CHAN_TRIGGER) {
      this.pace((offset - TIMER0) >> 2);
    }
    this.updateInterrupts();
  }

  private channelAt(offset: number): DmaChannel {
    return this.channels[Math.floor(offset / CHANNEL_STRIDE)];
  }

  private get cycleNs(): number {
    return NS_PER_SECOND / this.clocks.sysHz;
  }

  private trigger(channel: DmaChannel | undefined): void {
    if (!channel?.isEnabled || channel.busy) return;
    const { index, request } = channel;
    if (!this.requests.has(request)) {
      const problem = `DMA channel ${index} is paced by DREQ ${request}, which is not emulated`;
      throw new Violation("not-emulated", problem);
    }
    channel.start();
    if (TIMERS.includes(request - TREQ_TIMER0)) this.pace(request - TREQ_TIMER0);
    this.wake();
  }

  /** Erratum E13: a channel that is cut short may still report that it completed. Here it does. */
  private abort(channel: DmaChannel): void {
    if (channel.busy && !channel.isQuiet) this.raise(channel);
    channel.busy = false;
    channel.left = 0;
  }

  /** A timer ticks only while a channel is listening, since nothing else could tell. */
  private pace(index: number): void {
    const ratio = this.get(TIMER0 + 4 * index);
    const isUsed = this.channels.some((each) => each.busy && each.request === TREQ_TIMER0 + index);
    const cycles = isUsed && ratio >>> 16 ? (ratio & 0xffff) / (ratio >>> 16) : Infinity;
    this.timers[index].after(Math.max(1, cycles) * this.cycleNs);
  }

  private wake(cycles = LATENCY_CYCLES): void {
    if (this.isDue) return;
    this.isDue = true;
    this.next.after(cycles * this.cycleNs);
  }

  private serve(): void {
    const channel = this.choose();
    if (channel) {
      this.turn = channel.index;
      this.transfer(channel);
    }
    this.isDue = false;
    if (this.choose()) this.wake(1);
    else if (this.channels.some((each) => each.busy && this.requests.get(each.request)?.isPolled)) {
      this.next.after(POLL_NS);
    }
  }

  private choose(): DmaChannel | undefined {
    let chosen: DmaChannel | undefined;
    for (let step = 1; step <= CHANNEL_COUNT; step++) {
      const channel = this.channels[(this.turn + step) % CHANNEL_COUNT];
      if (!channel.busy || !channel.isEnabled) continue;
      const isGranted = channel.credits > 0 || this.requests.get(channel.request)?.isReady();
      if (!isGranted && channel.left > 0) continue;
      if (channel.isUrgent) return channel;
      chosen ??= channel;
    }
    return chosen;
  }

  private transfer(channel: DmaChannel): void {
    if (channel.left > 0) this.move(channel);
    if (channel.left > 0 && !channel.errors) return;
    channel.busy = false;
    if (channel.errors || !channel.isQuiet) this.raise(channel);
    if (channel.errors || channel.chainsTo === channel.index) return;
    this.trigger(this.channels[channel.chainsTo]);
  }

  private move(channel: DmaChannel): void {
    const { readAddress, writeAddress, width } = channel;
    let failing = READ_ERROR;
    try {
      if (readAddress >= CORE_ONLY_BASE) return void (channel.errors = READ_ERROR);
      let data = this.bus.read(readAddress, width);
      if (channel.swapsBytes) data = swapBytes(data, width);
      const sniffer = this.get(SNIFF_CTRL);
      if (channel.isSniffed && (sniffer & 0x1f) === 2 * channel.index + 1) {
        this.set(SNIFF_DATA, sniff(sniffer, this.get(SNIFF_DATA), data, width));
      }
      // Before the write, which may be to this channel's own registers.
      channel.advance();
      failing = WRITE_ERROR;
      if (writeAddress >= CORE_ONLY_BASE) return void (channel.errors = WRITE_ERROR);
      this.bus.write(writeAddress, width, data);
    } catch (error) {
      if (!(error instanceof Violation)) throw error;
      if (error.rule === "hard-fault") return void (channel.errors = failing);
      throw new Violation(error.rule, `DMA channel ${channel.index}: ${error.explanation}`);
    }
  }

  private raise(channel: DmaChannel): void {
    this.set(INTR, this.get(INTR) | (1 << channel.index));
    this.updateInterrupts();
  }

  private status(line: number): number {
    return (this.get(INTR) & this.get(INTE0 + line)) | this.get(INTF0 + line);
  }

  private updateInterrupts(): void {
    this.setInterrupt(0, this.status(0) !== 0);
    this.setInterrupt(1, this.status(LINE_STRIDE) !== 0);
  }
}
