// Stands in for drivers/rp2040/uart.ts, and builds on it.

import type { Status } from "../../../core/status.ts";
import { clearBits } from "../../../drivers/rp2040/access.ts";
import { UARTIMSC } from "../../../drivers/rp2040/registers/uart.ts";
import * as driver from "../../../drivers/rp2040/uart.ts";
import type { Signal } from "../../../io/signal.ts";
import { engine, type EnginePin, type EngineSerial } from "../engine.ts";
import { receiveFromEngine, takeFromEngine } from "../serial.ts";

export type { Rp2040UartOptions } from "../../../drivers/rp2040/uart.ts";

function enginePin(pin: number | undefined): EnginePin | undefined {
  return pin === undefined ? undefined : new engine.Pin(`D${pin}`);
}

export class Rp2040Uart extends driver.Rp2040Uart {
  private readonly serial: EngineSerial;
  private engineReceives: boolean = false;

  constructor(index: number, options: driver.Rp2040UartOptions) {
    super(index, options);
    this.serial = engine[`Serial${index + 1}`];
  }

  override watchReceived(signal: Signal): void {
    super.watchReceived(signal);
    if (this.engineReceives) return;
    const accept = (byte: number): void => this.acceptByte(byte, 0);
    receiveFromEngine(this.serial, accept, () => this.notify());
    this.engineReceives = true;
    // This drains the port and starts it again.
    void this.setBaudRate(this["baudRate"]);
  }

  override handleInterrupt(): void {
    if (!this.engineReceives) return super.handleInterrupt();
    if (this.enabled) this["fillFifo"]();
    this.notify();
  }

  protected override startPort(baudRate: number): Status {
    takeFromEngine(this.serial);
    if (!this.engineReceives) return super.startPort(baudRate);
    // The engine polls the FIFO of a port that it has set up; the settings are then made ours.
    const { tx, rx } = this["options"];
    this.serial.setup(baudRate, { tx: enginePin(tx), rx: enginePin(rx) });
    const status = super.startPort(baudRate);
    clearBits(this["base"] + UARTIMSC.offset, UARTIMSC.RXIM | UARTIMSC.RTIM);
    return status;
  }

  protected override stopPort(): void {
    this.serial.unsetup();
    super.stopPort();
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
