import { Violation } from "../machine.ts";
import type { SpiPart } from "../parts/spi-part.ts";
import { NS_PER_SECOND, type Scheduler } from "../scheduler.ts";
import { type Line, type Net, Strength } from "./net.ts";

/** Named as the controller sees them: it sends on `tx`. `cs` and `reset` are active low. */
export interface SpiWiring<Wire> {
  readonly sck: Wire;
  readonly tx?: Wire;
  readonly rx?: Wire;
  readonly cs: Wire;
  /** A display's data or command pin. */
  readonly dc?: Wire;
  readonly reset?: Wire;
}

const DEFAULT_MODES = [0, 3];
/** Absorbs rounding, for a clock at exactly the part's limit. */
const SLACK_NS = 0.01;

/**
 * Joins a part to the wires. It follows the edges alone, so a hardware controller and bit-banging
 * firmware meet the same target.
 */
export class SpiTarget {
  private readonly modes: readonly number[];
  private readonly bitsPerWord: number;
  private readonly output: Line | undefined;
  private readonly pullUps: Line[];
  private readonly unsubscribers: ((() => void) | undefined)[];
  private isSelected = false;
  /** Undefined until the clock's first edge shows where it rested. */
  private mode: number | undefined;
  private bits = 0;
  private incoming = 0;
  private outgoing = 0;
  private sampledNs = -Infinity;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly wires: SpiWiring<Net>,
    private readonly part: SpiPart,
  ) {
    this.modes = part.modes ?? DEFAULT_MODES;
    this.bitsPerWord = part.bitsPerWord ?? 8;
    this.output = wires.rx?.connect();
    // As on a module, these are held inactive until the firmware drives them.
    this.pullUps = [wires.cs, wires.reset].flatMap((net) => net?.connect(Strength.Resistor) ?? []);
    for (const pullUp of this.pullUps) pullUp.drive(true);
    this.unsubscribers = [
      wires.cs.onChange((high) => (high ? this.deselected() : this.selected())),
      wires.sck.onChange((high) => this.isSelected && this.clocked(high)),
      wires.tx?.onChange(() => this.isSelected && this.checkHold()),
      wires.reset?.onChange((high) => high || part.reset?.()),
    ];
    if (!wires.cs.level) this.selected();
  }

  unplug(): void {
    for (const unsubscribe of this.unsubscribers) unsubscribe?.();
    for (const line of [this.output, ...this.pullUps]) line?.drive(undefined);
  }

  private selected(): void {
    this.isSelected = true;
    this.mode = undefined;
    this.bits = 0;
    this.sampledNs = -Infinity;
    this.part.select?.();
    this.loadWord();
    this.driveBit();
  }

  private deselected(): void {
    if (!this.isSelected) return;
    this.isSelected = false;
    this.output?.drive(undefined);
    this.part.deselect?.();
  }

  private clocked(isHigh: boolean): void {
    this.mode ??= this.modeFor(!isHigh);
    const samplesOnRise = this.mode === 0 || this.mode === 3;
    if (isHigh !== samplesOnRise) return this.driveBit();
    this.checkRate();
    this.incoming = (this.incoming << 1) | Number(this.wires.tx?.level ?? false);
    if (++this.bits < this.bitsPerWord) return;
    this.bits = 0;
    if (this.wires.reset?.level ?? true) {
      this.part.receive(this.incoming, this.wires.dc?.level ?? true);
    }
    this.loadWord();
  }

  private loadWord(): void {
    this.incoming = 0;
    this.outgoing = this.part.nextWord?.() ?? 0;
  }

  private driveBit(): void {
    if (!this.part.nextWord) return;
    this.output?.drive(((this.outgoing >> (this.bitsPerWord - 1 - this.bits)) & 1) !== 0);
  }

  private modeFor(idlesHigh: boolean): number {
    const mode = this.modes.find((each) => each >= 2 === idlesHigh);
    if (mode !== undefined) return mode;
    throw this.wrongMode(`the clock rested ${idlesHigh ? "high" : "low"} when it was selected`);
  }

  private checkHold(): void {
    if (this.scheduler.nowNs !== this.sampledNs) return;
    throw this.wrongMode("its data changed on the clock edge on which it samples");
  }

  private wrongMode(sign: string): Violation {
    const problem = `An SPI part works in mode ${this.modes.join(" or ")}, but ${sign}`;
    return new Violation("bad-setting", problem);
  }

  private checkRate(): void {
    const { nowNs } = this.scheduler;
    const periodNs = nowNs - this.sampledNs;
    this.sampledNs = nowNs;
    const { maxFrequencyHz = Infinity } = this.part;
    if (periodNs + SLACK_NS >= NS_PER_SECOND / maxFrequencyHz) return;
    throw new Violation(
      "bad-setting",
      `An SPI part that allows ${maxFrequencyHz} Hz was clocked at ` +
        `${Math.round(NS_PER_SECOND / periodNs)} Hz`,
    );
  }
}
