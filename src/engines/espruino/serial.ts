// What the two chips' UARTs share in their dealings with the engine. A script takes milliseconds
// over a byte, so the engine's own C receives, and the script takes whole batches from it.

import type { InterruptHandler } from "../../io/interrupts.ts";
import { RECEIVE_FRAMING_ERROR, RECEIVE_PARITY_ERROR } from "../../io/uart/uart-queues.ts";
import { engine, type EngineSerial } from "./engine.ts";
import { callHandler } from "./interrupts.ts";
import { defer } from "./timers.ts";

/** A batch ends once nothing has come for this long. */
const QUIET_MS = 3;

export class EnginePort {
  /** What the port's interrupt would call. */
  handler: InterruptHandler | undefined = undefined;
  /** As the engine gives them: a character for each. */
  private gathered: string = "";
  private hasGrown: boolean = false;
  private isCallOwed: boolean = false;

  /**
   * @param batchBytes a batch ends at this size, even if more is coming.
   * @param onDamage is told of a damaged byte, and returns how far into the next event it may lie.
   */
  constructor(
    readonly serial: EngineSerial,
    private readonly batchBytes: number,
    private readonly onDamage: (flags: number) => number,
  ) {}

  /** Takes the UART from the engine, whose console may have been on it, and from other drivers. */
  claim(): void {
    const { serial } = this;
    // Unforced, the console would move back when USB is unplugged.
    engine.E.setConsole(engine.USB ?? null, { force: true });
    serial.flush();
    serial.unsetup();
    for (const event of ["data", "framing", "parity"]) serial.removeAllListeners(event);

    let suspect = 0;
    serial.on("framing", () => (suspect = this.onDamage(RECEIVE_FRAMING_ERROR)));
    serial.on("parity", () => (suspect = this.onDamage(RECEIVE_PARITY_ERROR)));
    // Keep this short: on an RP2040 nothing empties the FIFO while it runs.
    serial.on("data", (bytes) => {
      this.gathered += bytes.slice(suspect);
      suspect = 0;
      this.hasGrown = true;
      if (!this.isCallOwed) this.callSoon();
    });
  }

  /** What has come since the last call, if anything. */
  take(): Uint8Array | undefined {
    const text = this.gathered;
    this.gathered = "";
    return text === "" ? undefined : engine.E.toUint8Array(text);
  }

  /** Calls the handler from the event loop, once the line is quiet. */
  callSoon(): void {
    if (this.isCallOwed) return;
    this.isCallOwed = true;
    const waitMs = this.hasGrown ? QUIET_MS : 0;
    this.hasGrown = false;
    defer(() => {
      this.isCallOwed = false;
      if (this.hasGrown && this.gathered.length < this.batchBytes) this.callSoon();
      else if (this.handler) callHandler(this.handler);
    }, waitMs);
  }
}
