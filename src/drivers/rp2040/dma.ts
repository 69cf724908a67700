// The DMA, for the drivers. They take channels from the top down, and interrupt on DMA_IRQ_1.

import type { Uint32 } from "../../core/types.ts";
import { targetAddress } from "../../io/dma-address.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { claimFirstFree } from "../../io/numbered-claims.ts";
import { releasePins, type PinOwner } from "../../io/pin-claims.ts";
import { toField } from "../../io/register.ts";
import { clearBits, setBits } from "./access.ts";
import {
  CHANNEL_COUNT,
  CHANNEL_STRIDE,
  DMA_BASE,
  DMA_CH0_AL1_CTRL,
  DMA_CH0_CTRL_TRIG,
  DMA_CH0_READ_ADDR,
  DMA_CH0_TRANS_COUNT,
  DMA_CH0_WRITE_ADDR,
  DMA_CHAN_ABORT,
  DMA_INTE1,
  DMA_INTR,
  DMA_MULTI_CHAN_TRIGGER,
} from "./registers/dma.ts";
import { RESETS_RESET } from "./registers/system.ts";
import { releaseBlocks } from "./resets.ts";

const NO_CHANNEL = -1;
/** A transfer that is under way takes a few cycles. */
const ABORT_POLLS = 1000;

/** Bytes that the collector never moves, for a DMA or PIO driver of your own. */
export class DmaBuffer {
  readonly bytes: Uint8Array;

  constructor(size: number) {
    this.bytes = new Uint8Array(size);
  }

  /**
   * A multiple of 4. Keep the buffer reachable for as long as the hardware has this.
   * @native
   */
  address(): Uint32 {
    return targetAddress(this.bytes);
  }
}

export class DmaChannel {
  index: number = NO_CHANNEL;
  base: Uint32 = 0;
  private owner: PinOwner | undefined = undefined;

  /** Returns false if there is no channel left. */
  claim(): boolean {
    const claim = releaseBlocks(RESETS_RESET.DMA)
      ? claimFirstFree("DMA", CHANNEL_COUNT)
      : undefined;
    if (claim === undefined) return false;
    this.owner = claim;
    this.index = claim.index;
    this.base = DMA_BASE + claim.index * CHANNEL_STRIDE;
    return true;
  }

  release(): void {
    if (this.owner === undefined) return;
    this.abort();
    releasePins(this.owner);
    this.owner = undefined;
    this.index = NO_CHANNEL;
  }

  /**
   * @param control CTRL's fields, but for EN and CHAIN_TO.
   * @param next the channel that it triggers when it ends: its own index for none.
   * @native
   */
  prepare(from: Uint32, to: Uint32, count: number, control: Uint32, next: number): void {
    const base = this.base;
    write32(base + DMA_CH0_READ_ADDR.offset, from);
    write32(base + DMA_CH0_WRITE_ADDR.offset, to);
    write32(base + DMA_CH0_TRANS_COUNT.offset, count);
    const chain = toField(next, DMA_CH0_CTRL_TRIG.CHAIN_TO);
    write32(base + DMA_CH0_AL1_CTRL.offset, control | chain | DMA_CH0_CTRL_TRIG.EN);
  }

  /** @native */
  start(): void {
    this.acknowledge();
    write32(DMA_BASE + DMA_MULTI_CHAN_TRIGGER.offset, 1 << this.index);
  }

  /**
   * The transfers still to be made: 0 only once the last is in memory.
   * @native
   */
  left(): number {
    if (!this.isBusy()) return 0;
    // The addresses read wrong meanwhile (erratum E12), but the count does not.
    return Math.max(1, read32(this.base + DMA_CH0_TRANS_COUNT.offset) | 0);
  }

  /**
   * Whether the end of its transfer raises DMA_IRQ_1, until the next `start`.
   * @native
   */
  setInterrupt(isOn: boolean): void {
    if (isOn) setBits(DMA_BASE + DMA_INTE1.offset, (1 << this.index) >>> 0);
    else clearBits(DMA_BASE + DMA_INTE1.offset, (1 << this.index) >>> 0);
  }

  /**
   * Erratum E13: an abort may raise the interrupt, and CHAN_ABORT may clear before it is over.
   * @native
   */
  abort(): void {
    this.setInterrupt(false);
    this.pause();
    write32(DMA_BASE + DMA_CHAN_ABORT.offset, 1 << this.index);
    for (let polls = 0; polls < ABORT_POLLS && this.isBusy(); polls++) continue;
    this.acknowledge();
  }

  /**
   * A paused channel also ignores triggers.
   * @native
   */
  pause(): void {
    clearBits(this.base + DMA_CH0_AL1_CTRL.offset, DMA_CH0_CTRL_TRIG.EN);
  }

  /** @native */
  private isBusy(): boolean {
    return (read32(this.base + DMA_CH0_AL1_CTRL.offset) & DMA_CH0_CTRL_TRIG.BUSY) !== 0;
  }

  /** @native */
  private acknowledge(): void {
    write32(DMA_BASE + DMA_INTR.offset, 1 << this.index);
  }
}
