import { setTimeout } from "node:timers/promises";
import type { Link } from "../base/link.ts";
import type { Machine } from "./machine.ts";

const STEP_MS = 5;
/** For this much device time after a write, the machine runs as fast as it can. */
const HURRY_US = 500_000;

/**
 * A machine's console as a Link. The machine runs until the link is closed: flat out while the
 * host is talking to it, and otherwise no faster than real time.
 */
export class MachineLink implements Link {
  /** Resolves when the link is closed, and rejects with whatever stops the machine first. */
  readonly finished: Promise<void>;
  private readonly stop = new AbortController();
  private failure: unknown;
  private lastWriteUs: number;

  constructor(private readonly machine: Machine) {
    this.lastWriteUs = machine.timeUs;
    this.finished = this.run();
    this.finished.catch((error: unknown) => (this.failure = error));
  }

  async write(bytes: Uint8Array): Promise<void> {
    if (this.failure) throw this.failure;
    if (this.stop.signal.aborted) throw new Error("The link to the emulator is closed");
    this.lastWriteUs = this.machine.timeUs;
    this.machine.write(bytes);
  }

  onData(listener: (bytes: Uint8Array) => void): () => void {
    return this.machine.onOutput(listener);
  }

  /** Stops running the machine, but leaves it open. */
  async close(): Promise<void> {
    this.stop.abort();
    await Promise.allSettled([this.finished]);
  }

  private async run(): Promise<void> {
    const { machine, stop } = this;
    // Listeners added right after construction must hear the first bytes.
    await setTimeout(0);
    while (!stop.signal.aborted) {
      const [startMs, startUs] = [performance.now(), machine.timeUs];
      await machine.runFor(STEP_MS, stop.signal);
      if (machine.timeUs === startUs) return; // The machine was closed.
      const spareMs = STEP_MS - (performance.now() - startMs);
      if (spareMs > 0 && machine.timeUs - this.lastWriteUs > HURRY_US) await setTimeout(spareMs);
    }
  }
}
