import { Listeners } from "../../base/listeners.ts";
import type { Line } from "../wires/net.ts";

/** A peripheral's input or output, such as UART0 TX, before the IO bank takes it to a pin. */
export class Signal implements Line {
  /** What the peripheral reads: high while no pin is routed. */
  level = true;
  output: boolean | undefined;
  /** The pins that select this signal now. The IO bank keeps the list. */
  pins: readonly number[] = [];
  readonly outputChanges = new Listeners<void>();
  private readonly inputChanges = new Listeners<boolean>();

  constructor(readonly name: string) {}

  drive(level: boolean | undefined): void {
    if (level === this.output) return;
    this.output = level;
    this.outputChanges.emit();
  }

  onChange(listener: (level: boolean) => void): () => void {
    return this.inputChanges.add(listener);
  }

  sense(level: boolean): void {
    if (level === this.level) return;
    this.level = level;
    this.inputChanges.emit(level);
  }
}
