import { Status } from "../../core/status.ts";
import type { Uint32 } from "../../core/types.ts";
import { sourceAddress, targetAddress } from "../../io/dma-address.ts";
import { setDriverHandler } from "../../io/interrupt-handlers.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { toField } from "../../io/register.ts";
import type { SpiInitiator, SpiMode } from "../../io/spi/initiator.ts";
import {
  AFTER_A_WORD,
  NO_WORD,
  SpiController,
  SpiEvent,
  type SpiPort,
} from "../../io/spi/spi-controller.ts";
import { DmaBuffer, DmaChannel } from "./dma.ts";
import { peripheralClockHz } from "./frequencies.ts";
import { disconnectPin, PULL_DOWN, PULL_NONE, routePin } from "./pads.ts";
import {
  pinName,
  type Spi0RxPin,
  type Spi0SckPin,
  type Spi0TxPin,
  type Spi1RxPin,
  type Spi1SckPin,
  type Spi1TxPin,
} from "./pins.ts";
import {
  DMA_CH0_CTRL_TRIG as DMA_CTRL,
  DMA_IRQ_1,
  SIZE_HALFWORD,
  TREQ_SPI0_RX,
  TREQ_SPI0_TX,
} from "./registers/dma.ts";
import {
  FUNCSEL_SPI,
  SPI0_BASE,
  SPI0_IRQ,
  SPI1_BASE,
  SPI1_IRQ,
  SPI_FIFO_DEPTH,
  SSPCPSR,
  SSPCR0,
  SSPCR1,
  SSPDMACR,
  SSPDR,
  SSPIMSC,
  SSPSR,
} from "./registers/spi.ts";
import { RESETS_RESET } from "./registers/system.ts";
import { holdInReset, restartBlocks } from "./resets.ts";

/** A bus may do without `tx` or `rx`. Chip selects are digital lines. */
export interface Rp2040SpiOptions<Sck = number, Tx = number, Rx = number> {
  /** @pin GP */
  readonly sck: Sck;
  /** @pin GP */
  readonly tx?: Tx;
  /** @pin GP */
  readonly rx?: Rx;
}

/** The clock is divided by an even prescaler, then by SCR + 1. */
const MAX_PRESCALER = 254;
const MAX_POSTDIVIDER = 256;
/** Fewer bytes are on the wire sooner without the DMA. */
const LEAST_BULK_BYTES = 16;
const RAM_BASE = 0x20000000;
const WIDE = toField(15, SSPCR0.DSS);
const NARROW = toField(7, SSPCR0.DSS);

function describePort(index: number, { sck, tx, rx }: Rp2040SpiOptions): SpiPort {
  const block = `SPI${index}`;
  // RX, CSn, SCK and TX repeat along the pins, whose ports alternate in eights.
  const nameOf = (pin: number, signal: string, position: number): string =>
    pinName(pin, `${block} ${signal}`, (pin & 0xb) === 8 * index + position);
  const pins = [nameOf(sck, "SCK", 2)];
  if (tx !== undefined) pins.push(nameOf(tx, "TX", 3));
  if (rx !== undefined) pins.push(nameOf(rx, "RX", 0));
  const name = `${block} on ${pins.join("/")}`;
  return { name, pins: pins.concat([block]), depth: SPI_FIFO_DEPTH };
}

/**
 * The least prescaler with which a divisor of at least `divisor` can be made.
 * @native
 */
function prescalerFor(divisor: number): number {
  return 2 * Math.ceil(divisor / (2 * MAX_POSTDIVIDER));
}

/** The enabled buses, which share the DMA's interrupt. */
let firstBus: Rp2040Spi | undefined = undefined;
let secondBus: Rp2040Spi | undefined = undefined;

/** @native */
function handleDmaInterrupt(): void {
  if (firstBus !== undefined) firstBus.handleInterrupt();
  if (secondBus !== undefined) secondBus.handleInterrupt();
}

function routeInterrupts(index: number, bus: Rp2040Spi | undefined): void {
  if (index === 0) firstBus = bus;
  else secondBus = bus;
  setDriverHandler(index === 0 ? SPI0_IRQ : SPI1_IRQ, bus);
  setDriverHandler(DMA_IRQ_1, (firstBus ?? secondBus) ? handleDmaInterrupt : undefined);
}

class Rp2040Spi extends SpiController {
  private readonly base: Uint32;
  private readonly resetBit: number;
  private readonly sender: DmaChannel = new DmaChannel();
  private readonly receiver: DmaChannel = new DmaChannel();
  /** Zeros for the DMA to send, then a place for what it receives and nobody wants. */
  private readonly spare: DmaBuffer = new DmaBuffer(4);
  private hasDma: boolean = false;
  private clockHz: number = 0;
  /** SSPCR0 as the device wants it. */
  private format: number = 0;
  private bulkWordBytes: number = 1;

  constructor(
    private readonly index: number,
    private readonly options: Rp2040SpiOptions,
  ) {
    super(describePort(index, options));
    this.base = index === 0 ? SPI0_BASE : SPI1_BASE;
    this.resetBit = index === 0 ? RESETS_RESET.SPI0 : RESETS_RESET.SPI1;
  }

  nearestFrequencyHz(frequencyHz: number): number {
    const clockHz = peripheralClockHz();
    const divisor = Math.ceil(clockHz / frequencyHz);
    if (!(divisor > 0 && divisor <= MAX_PRESCALER * MAX_POSTDIVIDER)) return 0;
    const prescaler = prescalerFor(divisor);
    return Math.round(clockHz / (prescaler * Math.ceil(divisor / prescaler)));
  }

  protected startController(): Status {
    if (!restartBlocks(this.resetBit)) return Status.Internal;
    const { sck, tx, rx } = this.options;
    this.clockHz = peripheralClockHz();
    this.hasDma = this.spare.address() !== 0 && this.sender.claim() && this.receiver.claim();
    routePin(sck, FUNCSEL_SPI, PULL_NONE);
    if (tx !== undefined) routePin(tx, FUNCSEL_SPI, PULL_NONE);
    // With no part selected, nothing else holds RX.
    if (rx !== undefined) routePin(rx, FUNCSEL_SPI, PULL_DOWN);
    routeInterrupts(this.index, this);
    return Status.Ok;
  }

  protected stopController(): void {
    const { sck, tx, rx } = this.options;
    write32(this.base + SSPCR1.offset, 0);
    // Before the reset takes SCK low, which a part that is selected would count as an edge.
    for (const pin of [sck, tx, rx]) if (pin !== undefined) disconnectPin(pin);
    this.sender.release();
    this.receiver.release();
    holdInReset(this.resetBit);
    routeInterrupts(this.index, undefined);
  }

  /** @native */
  protected applyFormat(frequencyHz: number, mode: SpiMode, wordBytes: number): boolean {
    const divisor = Math.ceil(this.clockHz / frequencyHz);
    const prescaler = prescalerFor(divisor);
    if (prescaler > MAX_PRESCALER) return false;
    this.format =
      toField(Math.ceil(divisor / prescaler) - 1, SSPCR0.SCR) |
      ((mode & 2) !== 0 ? SSPCR0.SPO : 0) |
      ((mode & 1) !== 0 ? SSPCR0.SPH : 0) |
      (wordBytes === 2 ? WIDE : NARROW);
    write32(this.base + SSPCR1.offset, 0);
    write32(this.base + SSPCPSR.offset, prescaler);
    write32(this.base + SSPDMACR.offset, SSPDMACR.TXDMAE | SSPDMACR.RXDMAE);
    this.writeFormat(this.format);
    return true;
  }

  /** @native */
  protected sendWord(word: number): void {
    write32(this.base + SSPDR.offset, word);
  }

  /** @native */
  protected receiveWord(): number {
    if ((read32(this.base + SSPSR.offset) & SSPSR.RNE) === 0) return NO_WORD;
    return read32(this.base + SSPDR.offset) & SSPDR.DATA;
  }

  /** @native */
  protected isIdle(): boolean {
    return (read32(this.base + SSPSR.offset) & SSPSR.BSY) === 0;
  }

  /** @native */
  protected watch(event: SpiEvent): void {
    // Without the timeout, fewer than four words would sit in the FIFO.
    write32(this.base + SSPIMSC.offset, event === SpiEvent.Word ? SSPIMSC.RXIM | SSPIMSC.RTIM : 0);
    if (this.hasDma) this.receiver.setInterrupt(event === SpiEvent.Bulk);
  }

  /** @native */
  protected override startBulk(
    bytes: Uint8Array,
    buffer: Uint8Array,
    start: number,
    size: number,
  ): number {
    if (size < LEAST_BULK_BYTES || !this.hasDma) return 0;
    const sends = start < bytes.length;
    const keeps = start < buffer.length;
    const from = sends ? sourceAddress(bytes) + start : this.spare.address();
    const to = keeps ? targetAddress(buffer) + start : this.spare.address() + 2;
    // Flash cannot be read while the store writes it, and an awaited transfer might run into that.
    if (from < RAM_BASE && this.isAwaiting) return 0;

    const isWide = (this.format & SSPCR0.DSS) === WIDE;
    const isAligned = ((from | to) & 1) === 0;
    if (isWide && !isAligned) return 0;
    // Without SPH the clock rests for a bit and a half after each word. Pairs halve that loss.
    const wantsPairs = !isWide && (this.format & SSPCR0.SPH) === 0;
    const willAlign = (!sends || (from & 1) !== 0) && (!keeps || (to & 1) !== 0);
    if (wantsPairs && willAlign) return AFTER_A_WORD;
    const pairs = wantsPairs && isAligned;
    if (pairs) this.writeFormat(this.format | WIDE);

    const shift = isWide || pairs ? SIZE_HALFWORD : 0;
    const control = toField(shift, DMA_CTRL.DATA_SIZE) | (pairs ? DMA_CTRL.BSWAP : 0);
    const ports = 2 * this.index;
    const sending =
      toField(TREQ_SPI0_TX + ports, DMA_CTRL.TREQ_SEL) | (sends ? DMA_CTRL.INCR_READ : 0);
    const keeping =
      toField(TREQ_SPI0_RX + ports, DMA_CTRL.TREQ_SEL) | (keeps ? DMA_CTRL.INCR_WRITE : 0);
    const data = this.base + SSPDR.offset;
    const count = size >> shift;
    const { sender, receiver } = this;
    // The receiver has priority, or its FIFO could overflow.
    receiver.prepare(data, to, count, control | keeping | DMA_CTRL.HIGH_PRIORITY, receiver.index);
    sender.prepare(from, data, count, control | sending, sender.index);
    receiver.start();
    sender.start();
    this.bulkWordBytes = 1 << shift;
    return count << shift;
  }

  /** @native */
  protected override bulkLeft(): number {
    const left = this.receiver.left() * this.bulkWordBytes;
    if (left === 0 && this.bulkWordBytes === 2) this.writeFormat(this.format);
    return left;
  }

  /** @native */
  protected abandon(): void {
    if (this.hasDma) {
      this.sender.abort();
      this.receiver.abort();
    }
    restartBlocks(this.resetBit);
  }

  /**
   * Every word has come in, so the wait is for the last bit and a half at most.
   * @native
   */
  private writeFormat(format: number): void {
    for (let polls = 0; polls < MAX_PRESCALER * MAX_POSTDIVIDER && !this.isIdle(); polls++)
      continue;
    write32(this.base + SSPCR1.offset, 0);
    write32(this.base + SSPCR0.offset, format);
    write32(this.base + SSPCR1.offset, SSPCR1.SSE);
  }
}

/** @claims SPI0 */
export function spi0(options: Rp2040SpiOptions<Spi0SckPin, Spi0TxPin, Spi0RxPin>): SpiInitiator {
  return new Rp2040Spi(0, options);
}

/** @claims SPI1 */
export function spi1(options: Rp2040SpiOptions<Spi1SckPin, Spi1TxPin, Spi1RxPin>): SpiInitiator {
  return new Rp2040Spi(1, options);
}
