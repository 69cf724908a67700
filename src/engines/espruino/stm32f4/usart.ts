// Stands in for drivers/stm32f4/usart.ts, and builds on it.

import type { Status } from "../../../core/status.ts";
import { DR, SR } from "../../../drivers/stm32f4/registers/usart.ts";
import * as driver from "../../../drivers/stm32f4/usart.ts";
import type { Signal } from "../../../io/signal.ts";
import { engine, type EngineSerial } from "../engine.ts";
import { setEngineInterrupt, setInterruptHandler } from "../interrupts.ts";
import { read32, write32 } from "../mmio.ts";
import { receiveFromEngine, takeFromEngine } from "../serial.ts";
import { defer } from "../timers.ts";

export type { Stm32UsartOptions, UsartBlock } from "../../../drivers/stm32f4/usart.ts";

export class Stm32Usart extends driver.Stm32Usart {
  private readonly serial: EngineSerial;
  private engineReceives: boolean = false;
  private willResume: boolean = false;

  constructor(block: driver.UsartBlock, options: driver.Stm32UsartOptions) {
    super(block, options);
    this.serial = engine[`Serial${Number(block.name.slice("USART".length))}`];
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

  override enable(): Status {
    return this.lendInterrupt(super.enable());
  }

  override setBaudRate(baudRate: number): Status {
    return this.lendInterrupt(super.setBaudRate(baudRate));
  }

  override handleInterrupt(): void {
    if (!this.engineReceives) return super.handleInterrupt();
    this.startTransmit();
    this.notify();
  }

  override startTransmit(): void {
    if (!this.engineReceives) return super.startTransmit();
    if (!this.enabled) return;
    // The engine's handler answers TXEIE by clearing it, so the event loop moves the queue along.
    const queue = this.transmitQueue;
    const base = this["base"];
    while (queue.size() > 0 && (read32(base + SR.offset) & SR.TXE) !== 0) {
      write32(base + DR.offset, queue.shift());
    }
    if (queue.size() === 0 || this.willResume) return;
    this.willResume = true;
    defer(() => {
      this.willResume = false;
      this.handleInterrupt();
    });
  }

  protected override startPort(baudRate: number): Status {
    takeFromEngine(this.serial);
    setEngineInterrupt(this["block"].irq, false);
    return super.startPort(baudRate);
  }

  /** The USART holds one byte, which only the engine's real handler fetches in time. */
  private lendInterrupt(status: Status): Status {
    if (this.engineReceives && this.enabled) {
      setInterruptHandler(this["block"].irq, undefined);
      setEngineInterrupt(this["block"].irq, true);
    }
    return status;
  }
}
