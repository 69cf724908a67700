import { Status } from "../../core/status.ts";
import type { Uint32 } from "../../core/types.ts";
import { HANDLERS_PREEMPT, maskInterrupts, restoreInterrupts } from "../../io/interrupts.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { toField } from "../../io/register.ts";
import type { UartPort } from "../../io/uart/blocking-uart.ts";
import { BufferedUart } from "../../io/uart/buffered-uart.ts";
import { Parity, type UartOptions } from "../../io/uart/uart.ts";
import { clearBits, setBits } from "./access.ts";
import { peripheralClockHz } from "./frequencies.ts";
import { disconnectPin, PULL_UP, routePin } from "./pads.ts";
import {
  pinName,
  type Uart0CtsPin,
  type Uart0RtsPin,
  type Uart0RxPin,
  type Uart0TxPin,
  type Uart1CtsPin,
  type Uart1RtsPin,
  type Uart1RxPin,
  type Uart1TxPin,
} from "./pins.ts";
import { FUNCSEL_NULL, FUNCSEL_UART } from "./registers/gpio.ts";
import { RESETS_RESET } from "./registers/system.ts";
import {
  UART0_BASE,
  UART0_IRQ,
  UART1_BASE,
  UART1_IRQ,
  UART_FIFO_DEPTH,
  UART_FIFO_LEVEL_EIGHTH,
  UART_FIFO_LEVEL_QUARTER,
  UARTCR,
  UARTDR,
  UARTFBRD,
  UARTFR,
  UARTIBRD,
  UARTIFLS,
  UARTIMSC,
  UARTLCR_H,
} from "./registers/uart.ts";
import { holdInReset, restartBlocks } from "./resets.ts";

/** A port may do without any of its pins. `setFlowControl` needs CTS, RTS or both. */
export interface Rp2040UartOptions<
  Tx = number,
  Rx = number,
  Cts = number,
  Rts = number,
> extends UartOptions {
  /** @pin GP */
  readonly tx?: Tx;
  /** @pin GP */
  readonly rx?: Rx;
  /** @pin GP */
  readonly cts?: Cts;
  /** @pin GP */
  readonly rts?: Rts;
}

enum Transmitter {
  Off,
  /** The queue is empty, and the transmit interrupt masked. */
  Idle,
  /** The FIFO was filled, so an interrupt will ask for the rest of the queue. */
  Sending,
}

/** Without the timeout, a tail shorter than the threshold would sit in the FIFO. */
const RECEIVE_INTERRUPTS = UARTIMSC.RXIM | UARTIMSC.RTIM;
/** Receiving has 24 bytes' time, 260 us at 921600 baud, to answer; sending moves 28 at once. */
const FIFO_LEVELS =
  toField(UART_FIFO_LEVEL_QUARTER, UARTIFLS.RXIFLSEL) |
  toField(UART_FIFO_LEVEL_EIGHTH, UARTIFLS.TXIFLSEL);
const EIGHT_DATA_BITS = toField(3, UARTLCR_H.WLEN);
const ERROR_FLAGS_SHIFT = 8;

/** The divisor counts 64ths, and a bit lasts 16 of its periods. */
const DIVISOR_ONE = 64;
const DIVISOR_MAX = 0xffff * DIVISOR_ONE;
const DIVISOR_SCALE = DIVISOR_ONE / 16;

function divisorFor(baudRate: number): number {
  const divisor = Math.round((peripheralClockHz() * DIVISOR_SCALE) / baudRate);
  return Math.min(Math.max(divisor, DIVISOR_ONE), DIVISOR_MAX);
}

function describePort(index: number, pins: readonly (number | undefined)[]): UartPort {
  const block = `UART${index}`;
  const names: string[] = [];
  ["TX", "RX", "CTS", "RTS"].forEach((signal, position) => {
    const pin = pins[position];
    if (pin === undefined) return;
    // The four signals repeat along the pins, whose ports go 0, 1, 1, 0 in fours.
    const canServe = (pin & 3) === position && (((pin + 4) >> 3) & 1) === index;
    names.push(pinName(pin, `${block} ${signal}`, canServe));
  });
  // The block is claimed like a pin, or a second driver on other pins would take it over.
  return {
    name: `${block} on ${names.join("/")}`,
    pins: [...names, block],
    irq: index === 0 ? UART0_IRQ : UART1_IRQ,
  };
}

/**
 * Every log byte passes here. The wrapping operators spare the loop its overflow checks.
 * @returns the index of the first byte that did not fit, or `end`.
 * @native
 */
function feedFifo(base: Uint32, bytes: Uint8Array, start: number, end: number): number {
  let index = start;
  while (index < end && (read32((base + UARTFR.offset) >>> 0) & UARTFR.TXFF) === 0) {
    write32(base + UARTDR.offset, bytes[index]);
    index = (index + 1) | 0;
  }
  return index;
}

export class Rp2040Uart extends BufferedUart {
  protected readonly base: Uint32;
  private readonly resetBit: number;
  private transmitter: Transmitter = Transmitter.Off;
  /** UARTCR's CTSEN and RTSEN. */
  private handshake: number = 0;
  /** The receive queue is full, so bytes are left in the FIFO until RTS stops the sender. */
  private isHoldingOff: boolean = false;

  constructor(
    index: number,
    protected readonly options: Rp2040UartOptions,
  ) {
    super(describePort(index, [options.tx, options.rx, options.cts, options.rts]), options);
    this.base = index === 0 ? UART0_BASE : UART1_BASE;
    this.resetBit = index === 0 ? RESETS_RESET.UART0 : RESETS_RESET.UART1;
  }

  /**
   * Masked, since a more urgent handler may write or log.
   * @native
   */
  handleInterrupt(): void {
    if (this.transmitter === Transmitter.Off) return;
    const state = HANDLERS_PREEMPT ? maskInterrupts() : 0;
    if ((read32(this.base + UARTFR.offset) & UARTFR.RXFE) === 0) this.drainFifo();
    if (this.transmitter === Transmitter.Sending) this.fillFifo();
    if (HANDLERS_PREEMPT) restoreInterrupts(state);
    this.notify();
  }

  /** @native */
  startTransmit(): void {
    // The interrupt comes only when the level falls through its threshold, so prime the FIFO.
    if (this.transmitter === Transmitter.Idle) this.fillFifo();
  }

  /** @native */
  isTransmitIdle(): boolean {
    if (this.transmitter === Transmitter.Off) return true;
    const isBusy = (read32(this.base + UARTFR.offset) & UARTFR.BUSY) !== 0;
    return !isBusy && this.transmitQueue.size() === 0;
  }

  /** @native */
  override clearPendingReceiveBytes(): Status {
    // Room first, for the bytes that wait in the FIFO.
    if (this.isHoldingOff && !this.isReadPending) this.receiveQueue.clear();
    return super.clearPendingReceiveBytes();
  }

  /** @native */
  protected override poll(): void {
    super.poll();
    // The read is about to make room, and no interrupt will come to use it.
    if (this.isHoldingOff && this.isReadPending) this.progress.raise();
  }

  /** The FIFOs can be turned off only while the port is. */
  protected override timeEachByte(): Status {
    return this.setBaudRate(this.baudRate);
  }

  protected nearestBaudRate(baudRate: number): number {
    return Math.round((peripheralClockHz() * DIVISOR_SCALE) / divisorFor(baudRate));
  }

  protected override applyFlowControl(enabled: boolean): Status {
    const { cts, rts } = this.options;
    const wired = (cts === undefined ? 0 : UARTCR.CTSEN) | (rts === undefined ? 0 : UARTCR.RTSEN);
    if (wired === 0) return Status.Unimplemented;
    this.handshake = enabled ? wired : 0;
    if (this.enabled) {
      this.writeControl();
      this.poll();
    }
    return Status.Ok;
  }

  protected startPort(baudRate: number): Status {
    if (!restartBlocks(this.resetBit)) return Status.Internal;
    const { tx, rx, cts, rts, parity, stopBits } = this.options;
    const divisor = divisorFor(baudRate);
    let format = EIGHT_DATA_BITS | (this.gaps === undefined ? UARTLCR_H.FEN : 0);
    if (parity === Parity.Even) format |= UARTLCR_H.PEN | UARTLCR_H.EPS;
    if (parity === Parity.Odd) format |= UARTLCR_H.PEN;
    if (stopBits === 2) format |= UARTLCR_H.STP2;

    // The pull-up keeps an unconnected RX idle, where it would read as a break.
    for (const pin of [tx, rx, cts, rts]) {
      if (pin !== undefined) routePin(pin, FUNCSEL_UART, PULL_UP);
    }
    write32(this.base + UARTIBRD.offset, Math.floor(divisor / DIVISOR_ONE));
    write32(this.base + UARTFBRD.offset, divisor % DIVISOR_ONE);
    // This write latches the divisor.
    write32(this.base + UARTLCR_H.offset, format);
    write32(this.base + UARTIFLS.offset, FIFO_LEVELS);
    write32(this.base + UARTIMSC.offset, RECEIVE_INTERRUPTS);
    this.writeControl();
    this.transmitter = Transmitter.Idle;
    return Status.Ok;
  }

  protected stopPort(): void {
    const { tx, rx, cts, rts } = this.options;
    this.transmitter = Transmitter.Off;
    this.isHoldingOff = false;
    // The other end must go on seeing an idle line, and no leave to send.
    for (const pin of [tx, rts]) if (pin !== undefined) routePin(pin, FUNCSEL_NULL, PULL_UP);
    holdInReset(this.resetBit);
    for (const pin of [rx, cts]) if (pin !== undefined) disconnectPin(pin);
  }

  private writeControl(): void {
    const receive = this.options.rx === undefined ? 0 : UARTCR.RXE;
    // RTS asserts the pin for as long as RTSEN does not govern it.
    const always = UARTCR.UARTEN | UARTCR.TXE | UARTCR.RTS;
    write32(this.base + UARTCR.offset, always | receive | this.handshake);
  }

  /** @native */
  private drainFifo(): void {
    const base = this.base;
    const room = (this.handshake & UARTCR.RTSEN) === 0 ? UART_FIFO_DEPTH : this.receiveQueue.free();
    let left = Math.min(room, UART_FIFO_DEPTH);
    for (; left > 0 && (read32(base + UARTFR.offset) & UARTFR.RXFE) === 0; left--) {
      const word = read32(base + UARTDR.offset);
      this.acceptByte(word & UARTDR.DATA, word >>> ERROR_FLAGS_SHIFT);
    }
    if (this.isHoldingOff === (room === 0)) return;
    this.isHoldingOff = room === 0;
    if (room === 0) clearBits(base + UARTIMSC.offset, RECEIVE_INTERRUPTS);
    else setBits(base + UARTIMSC.offset, RECEIVE_INTERRUPTS);
  }

  /** @native */
  private fillFifo(): void {
    const queue = this.transmitQueue;
    // A second round follows only where the queue wraps.
    while (queue.size() > 0) {
      const bytes = queue.bytes;
      const start = queue.readIndex();
      const end = Math.min((start + queue.size()) | 0, bytes.length);
      const stop = feedFifo(this.base, bytes, start, end);
      queue.consume((stop - start) | 0);
      if (stop < end) {
        this.become(Transmitter.Sending);
        return;
      }
    }
    this.become(Transmitter.Idle);
  }

  /** @native */
  private become(next: Transmitter): void {
    if (next === this.transmitter) return;
    this.transmitter = next;
    if (next === Transmitter.Sending) setBits(this.base + UARTIMSC.offset, UARTIMSC.TXIM);
    else clearBits(this.base + UARTIMSC.offset, UARTIMSC.TXIM);
  }
}

/** @claims UART0 */
export function uart0(
  options: Rp2040UartOptions<Uart0TxPin, Uart0RxPin, Uart0CtsPin, Uart0RtsPin>,
): Rp2040Uart {
  return new Rp2040Uart(0, options);
}

/** @claims UART1 */
export function uart1(
  options: Rp2040UartOptions<Uart1TxPin, Uart1RxPin, Uart1CtsPin, Uart1RtsPin>,
): Rp2040Uart {
  return new Rp2040Uart(1, options);
}
