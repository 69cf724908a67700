import type { I2cDirection, I2cPart, I2cWirePart, I2cWires } from "../parts/i2c-part.ts";
import { type Alarm, NS_PER_US, type Scheduler } from "../scheduler.ts";
import { type Line, type Net, Strength } from "./net.ts";

/** A target changes SDA this long after SCL falls. */
const OUTPUT_DELAY_NS = 50;
const TEN_BIT_PREFIX = 0xf0;
const TEN_BIT_PREFIX_MASK = 0xf8;

type Phase = "idle" | "address" | "low-address" | I2cDirection;

/**
 * Two wires with pull-up resistors, and the parts on them. It follows the edges alone, so a
 * hardware controller and bit-banging firmware meet the same targets.
 */
export class I2cBus implements I2cWires {
  private readonly parts = new Set<I2cPart>();
  private readonly awaitingStop = new Set<I2cPart>();
  private selected: I2cPart | undefined;
  private phase: Phase = "idle";
  /** Rising edges of SCL in this byte; the ninth is the acknowledgement. */
  private clocks = 0;
  private incoming = 0;
  private outgoing = 0;
  private acknowledged = false;
  private highAddress = 0;

  private readonly data: Line;
  private readonly clock: Line;
  private nextData = true;
  private readonly dataAlarm: Alarm;
  private readonly stretchAlarm: Alarm;

  constructor(
    readonly scheduler: Scheduler,
    readonly sda: Net,
    readonly scl: Net,
  ) {
    sda.connect(Strength.Resistor).drive(true);
    scl.connect(Strength.Resistor).drive(true);
    this.data = sda.connect();
    this.clock = scl.connect();
    this.dataAlarm = scheduler.alarm(() => this.data.drive(this.nextData ? undefined : false));
    this.stretchAlarm = scheduler.alarm(() => this.clock.drive(undefined));
    scl.onChange((high) => (high ? this.clockRose() : this.clockFell()));
    sda.onChange((high) => {
      if (!scl.level) return;
      if (high) this.stopSeen();
      else this.startSeen();
    });
  }

  /** Returns the way to unplug the part, which also frees any wire that it holds. */
  attach(part: I2cPart | I2cWirePart): () => void {
    if (!("address" in part)) return part.connect(this);
    const { address, tenBit = false } = part;
    if (!Number.isInteger(address) || address < 0 || address >= (tenBit ? 0x400 : 0x80)) {
      throw new RangeError(`${address} is not a ${tenBit ? 10 : 7}-bit I2C address`);
    }
    if (this.find(address, tenBit)) {
      throw new RangeError(`The bus already has a part at 0x${address.toString(16)}`);
    }
    this.parts.add(part);
    const disconnect = part.connect?.(this);
    return () => {
      this.parts.delete(part);
      this.awaitingStop.delete(part);
      disconnect?.();
      if (this.selected !== part) return;
      this.selected = undefined;
      this.phase = "idle";
      this.send(true);
      this.stretchAlarm.after(2 * OUTPUT_DELAY_NS);
    };
  }

  private find(address: number, tenBit: boolean): I2cPart | undefined {
    return [...this.parts].find((part) => part.address === address && !!part.tenBit === tenBit);
  }

  private startSeen(): void {
    this.phase = "address";
    this.clocks = 0;
  }

  private stopSeen(): void {
    this.phase = "idle";
    this.selected = undefined;
    for (const part of this.awaitingStop) part.stop?.();
    this.awaitingStop.clear();
  }

  private clockRose(): void {
    if (this.phase === "idle") return;
    if (++this.clocks <= 8) this.incoming = ((this.incoming << 1) | Number(this.sda.level)) & 0xff;
    else if (this.phase === "read") this.acknowledged = !this.sda.level;
  }

  private clockFell(): void {
    if (this.phase === "idle") return;
    if (this.clocks === 9) {
      this.byteEnded();
    } else if (this.clocks === 8) {
      this.acknowledged = this.phase !== "read" && this.accept(this.incoming);
      this.send(!this.acknowledged);
    } else if (this.phase === "read") {
      this.send(((this.outgoing << this.clocks) & 0x80) !== 0);
    }
  }

  private byteEnded(): void {
    this.clocks = 0;
    if (!this.acknowledged) this.phase = "idle";
    const part = this.acknowledged ? this.selected : undefined;
    this.outgoing = part && this.phase === "read" ? part.read() : 0xff;
    this.send((this.outgoing & 0x80) !== 0);
    const stretchUs = part?.stretchUs?.() ?? 0;
    if (stretchUs > 0) {
      this.clock.drive(false);
      this.stretchAlarm.after(stretchUs * NS_PER_US);
    }
  }

  /** Returns whether a part acknowledges the byte. */
  private accept(byte: number): boolean {
    if (this.phase === "write") return this.selected?.write(byte) ?? false;
    if (this.phase === "low-address") {
      return this.select(this.find((this.highAddress << 8) | byte, true), "write");
    }
    const direction = byte & 1 ? "read" : "write";
    if ((byte & TEN_BIT_PREFIX_MASK) !== TEN_BIT_PREFIX) {
      return this.select(this.find(byte >> 1, false), direction);
    }
    this.highAddress = (byte >> 1) & 3;
    const matches = (part: I2cPart | undefined): boolean =>
      !!part?.tenBit && part.address >> 8 === this.highAddress;
    // A 10-bit read turns around the part that the write before the repeated START chose.
    if (direction === "read") {
      return this.select(matches(this.selected) ? this.selected : undefined, "read");
    }
    this.selected = undefined;
    this.phase = "low-address";
    return [...this.parts].some(matches);
  }

  private select(part: I2cPart | undefined, direction: I2cDirection): boolean {
    this.selected = part?.start(direction) ? part : undefined;
    if (!this.selected) return false;
    this.phase = direction;
    this.awaitingStop.add(this.selected);
    return true;
  }

  private send(level: boolean): void {
    if (level === this.nextData) return;
    this.nextData = level;
    this.dataAlarm.after(OUTPUT_DELAY_NS);
  }
}
