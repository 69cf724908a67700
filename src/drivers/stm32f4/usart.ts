import { Status } from "../../core/status.ts";
import type { Uint32 } from "../../core/types.ts";
import { HANDLERS_PREEMPT, maskInterrupts, restoreInterrupts } from "../../io/interrupts.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { toField } from "../../io/register.ts";
import type { UartPort } from "../../io/uart/blocking-uart.ts";
import { BufferedUart } from "../../io/uart/buffered-uart.ts";
import { RECEIVE_FRAMING_ERROR, RECEIVE_PARITY_ERROR } from "../../io/uart/uart-queues.ts";
import { Parity, type UartOptions } from "../../io/uart/uart.ts";
import { makeInput, pinNumber, requirePin, routePin, type Pin } from "./pins.ts";
import { busHz, setApbClock } from "./rcc.ts";
import { PinPull } from "./registers/gpio.ts";
import { BRR, CR1, CR2, CR3, DR, SR, TWO_STOP_BITS } from "./registers/usart.ts";

/** Every pin is optional. `setFlowControl` uses whichever of CTS and RTS the port has. */
export interface Stm32UsartOptions<Tx = Pin, Rx = Pin, Cts = Pin, Rts = Pin> extends UartOptions {
  /** @pin */
  readonly tx?: Tx;
  /** @pin */
  readonly rx?: Rx;
  /** @pin */
  readonly cts?: Cts;
  /** @pin */
  readonly rts?: Rts;
}

export interface UsartBlock {
  readonly name: string;
  readonly base: Uint32;
  readonly irq: number;
  readonly bus: 1 | 2;
  readonly clockBit: number;
  readonly alternate: number;
  /** The pins that can be TX, RX, CTS and RTS. */
  readonly choices: readonly string[];
}

/** BRR counts sixteenths, and its whole part cannot be zero. */
const MIN_DIVISOR = 16;
const MAX_DIVISOR = 0xffff;

function divisorFor(clockHz: number, baudRate: number): number {
  return Math.max(MIN_DIVISOR, Math.min(MAX_DIVISOR, Math.round(clockHz / baudRate)));
}

function checkedPins(block: UsartBlock, options: Stm32UsartOptions): Pin[] {
  const signals = ["TX", "RX", "CTS", "RTS"];
  const pins: Pin[] = [];
  [options.tx, options.rx, options.cts, options.rts].forEach((pin, i) => {
    if (pin !== undefined)
      pins.push(requirePin(pin, block.choices[i], `${block.name} ${signals[i]}`));
  });
  return pins;
}

function portOf(block: UsartBlock, pins: readonly string[]): UartPort {
  // Claiming the block's own name keeps a second driver off it, whatever its pins.
  return {
    name: `${block.name} on ${pins.join("/")}`,
    pins: pins.concat([block.name]),
    irq: block.irq,
  };
}

export class Stm32Usart extends BufferedUart {
  protected readonly base: Uint32;
  /** What CR1 holds, which spares the handler a slow read of the bus. 0 while the port is off. */
  private control: number = 0;
  /** CR3's CTSE and RTSE. */
  private handshake: number = 0;

  constructor(
    protected readonly block: UsartBlock,
    protected readonly options: Stm32UsartOptions,
  ) {
    super(portOf(block, checkedPins(block, options)), options);
    this.base = block.base;
  }

  /**
   * Masked, since a more urgent handler may write or log.
   * @native
   */
  handleInterrupt(): void {
    if (this.control === 0) return;
    const state = HANDLERS_PREEMPT ? maskInterrupts() : 0;
    // A byte left in DR keeps RTS high.
    const holdsOff = (this.handshake & CR3.RTSE) !== 0 && this.receiveQueue.free() === 0;
    if (!holdsOff) this.receive();
    this.setInterrupt(CR1.RXNEIE, !holdsOff);
    this.transmit();
    if (HANDLERS_PREEMPT) restoreInterrupts(state);
    this.notify();
  }

  /** @native */
  startTransmit(): void {
    if ((this.control & (CR1.UE | CR1.TXEIE)) === CR1.UE) this.transmit();
  }

  /** @native */
  isTransmitIdle(): boolean {
    if (this.control === 0) return true;
    return this.transmitQueue.size() === 0 && (read32(this.base + SR.offset) & SR.TC) !== 0;
  }

  /** @native */
  override clearPendingReceiveBytes(): Status {
    // The first pass may only make room for a byte that was held off.
    const status = super.clearPendingReceiveBytes();
    return status === Status.Ok ? super.clearPendingReceiveBytes() : status;
  }

  /** @native */
  protected override poll(): void {
    super.poll();
    // With RXNEIE off, nothing else would bring a pending read back for the next byte.
    if ((this.control & CR1.RXNEIE) === 0 && this.isReadPending) this.progress.raise();
  }

  protected nearestBaudRate(baudRate: number): number {
    const clockHz = busHz(this.block.bus);
    return Math.round(clockHz / divisorFor(clockHz, baudRate));
  }

  protected startPort(baudRate: number): Status {
    const base = this.base;
    const block = this.block;
    const options = this.options;
    setApbClock(block.bus, block.clockBit, true);
    write32(base + CR1.offset, 0);
    write32(base + BRR.offset, divisorFor(busHz(block.bus), baudRate));
    write32(base + CR2.offset, options.stopBits === 2 ? toField(TWO_STOP_BITS, CR2.STOP) : 0);
    write32(base + CR3.offset, this.handshake);
    // Drops a byte and flags that an earlier use left.
    read32(base + SR.offset);
    read32(base + DR.offset);
    for (const pin of checkedPins(block, options)) routePin(pinNumber(pin), block.alternate, false);

    let control = CR1.UE | CR1.TE | CR1.RXNEIE | (options.rx === undefined ? 0 : CR1.RE);
    // Parity takes the top data bit, so eight bits with parity are a nine-bit word.
    if (options.parity === Parity.Even) control |= CR1.M | CR1.PCE;
    if (options.parity === Parity.Odd) control |= CR1.M | CR1.PCE | CR1.PS;
    write32(base + CR1.offset, control);
    this.control = control;
    return Status.Ok;
  }

  protected stopPort(): void {
    const block = this.block;
    const options = this.options;
    this.control = 0;
    write32(this.base + CR1.offset, 0);
    for (const pin of checkedPins(block, options)) {
      // A floating TX would reach the other end as noise, and a floating RTS invite it to send.
      const isOutput = pin === options.tx || pin === options.rts;
      makeInput(pinNumber(pin), isOutput ? PinPull.Up : PinPull.None);
    }
    setApbClock(block.bus, block.clockBit, false);
  }

  protected override applyFlowControl(enabled: boolean): Status {
    let available = this.options.cts === undefined ? 0 : CR3.CTSE;
    if (this.options.rts !== undefined) available |= CR3.RTSE;
    if (available === 0) return Status.Unimplemented;
    this.handshake = enabled ? available : 0;
    if (!this.enabled) return Status.Ok;
    write32(this.base + CR3.offset, this.handshake);
    this.poll();
    return Status.Ok;
  }

  /**
   * Reading SR and then DR clears every receive flag.
   * @native
   */
  private receive(): void {
    const status = read32(this.base + SR.offset);
    // ORE can be set without RXNE, and interrupts all the same.
    if ((status & (SR.RXNE | SR.ORE)) === 0) return;
    const byte = read32(this.base + DR.offset) & 0xff;
    if ((status & SR.ORE) !== 0) this.countOverrun();
    if ((status & SR.RXNE) === 0) return;
    const framing = (status & SR.FE) !== 0 ? RECEIVE_FRAMING_ERROR : 0;
    this.acceptByte(byte, framing | ((status & SR.PE) !== 0 ? RECEIVE_PARITY_ERROR : 0));
  }

  /**
   * Writes for as long as DR takes bytes. That is two at most on a chip, and all of them in QEMU,
   * whose older USART never interrupts for TXE.
   * @native
   */
  private transmit(): void {
    const queue = this.transmitQueue;
    const base = this.base;
    while (queue.size() > 0) {
      const status = read32(base + SR.offset);
      // Writing DR clears PE too, which would let a damaged byte pass for a sound one.
      if ((status & SR.PE) !== 0) this.receive();
      if ((status & SR.TXE) === 0) break;
      write32(base + DR.offset, queue.shift());
    }
    this.setInterrupt(CR1.TXEIE, queue.size() > 0);
  }

  /** @native */
  private setInterrupt(bit: number, isOn: boolean): void {
    const control = isOn ? this.control | bit : this.control & ~bit;
    if (control === this.control) return;
    this.control = control;
    write32(this.base + CR1.offset, control);
  }
}
