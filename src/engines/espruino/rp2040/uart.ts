// Stands in for drivers/rp2040/uart.ts, and builds on it.

import { Status } from "../../../core/status.ts";
import { UARTRSR } from "../../../drivers/rp2040/registers/uart.ts";
import * as driver from "../../../drivers/rp2040/uart.ts";
import type { InterruptHandler } from "../../../io/interrupts.ts";
import { engine } from "../engine.ts";
import { read32, write32 } from "../mmio.ts";
import { EnginePort } from "../serial.ts";

export type { Rp2040UartOptions } from "../../../drivers/rp2040/uart.ts";

/** The engine reports a damaged byte ahead of all that it took from the FIFO with it. */
const EVENT_BYTES = 32;

/** The engine empties the FIFO whenever the script is idle; a blocking call does so itself. */
export class Rp2040Uart extends driver.Rp2040Uart {
  private readonly enginePort: EnginePort;
  private engineReceives: boolean = false;
  /** The engine would take bytes that there is no room for, and so never raise RTS. */
  private hasHandshake: boolean = false;

  constructor(index: number, options: driver.Rp2040UartOptions) {
    super(index, options);
    const serial = engine[`Serial${index + 1}`];
    this.enginePort = new EnginePort(serial, this.receiveQueue.bytes.length >> 1, (flags) => {
      this.acceptByte(0, flags);
      return EVENT_BYTES;
    });
  }

  override setFlowControl(enabled: boolean): Status {
    const status = super.setFlowControl(enabled);
    const hasHandshake = enabled && this.options.rts !== undefined;
    if (status !== Status.Ok || hasHandshake === this.hasHandshake) return status;
    this.hasHandshake = hasHandshake;
    // This drains the port and starts it again.
    return this.setBaudRate(this.baudRate);
  }

  override handleInterrupt(): void {
    const bytes = this.enginePort.take();
    if (bytes) this.acceptBatch(bytes, bytes.length);
    // The engine passes over an overrun without a word.
    if (this.engineReceives && this.enabled && read32(this.base + UARTRSR.offset) & UARTRSR.OE) {
      write32(this.base + UARTRSR.offset, 0);
      this.countOverrun();
    }
    super.handleInterrupt();
    this.keepSending();
  }

  override startTransmit(): void {
    super.startTransmit();
    this.keepSending();
  }

  protected override startPort(baudRate: number): Status {
    const { enginePort } = this;
    const { tx, rx } = this.options;
    enginePort.claim();
    // In the place of a missing pin, the engine would take one of its own choice.
    this.engineReceives = tx !== undefined && rx !== undefined && !this.hasHandshake;
    if (this.engineReceives) {
      // The engine polls the FIFO of a port that it has set up; the settings are then made ours.
      const { Pin } = engine;
      enginePort.serial.setup(baudRate, {
        tx: new Pin(`D${tx}`),
        rx: new Pin(`D${rx}`),
        errors: true,
      });
    }
    return super.startPort(baudRate);
  }

  protected override stopPort(): void {
    this.enginePort.serial.unsetup();
    super.stopPort();
  }

  protected override bindInterrupt(handler: InterruptHandler | undefined): void {
    this.enginePort.handler = handler;
    super.bindInterrupt(this.engineReceives ? undefined : handler);
  }

  private keepSending(): void {
    if (this.engineReceives && this.transmitQueue.size() > 0) this.enginePort.callSoon();
  }
}

/** @claims UART0 */
export function uart0(options: Parameters<typeof driver.uart0>[0]): Rp2040Uart {
  return new Rp2040Uart(0, options);
}

/** @claims UART1 */
export function uart1(options: Parameters<typeof driver.uart1>[0]): Rp2040Uart {
  return new Rp2040Uart(1, options);
}
