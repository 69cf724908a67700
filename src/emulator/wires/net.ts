import { Listeners } from "../../base/listeners.ts";

/** One party's connection to a wire. */
export interface Line {
  /** What the wire carries, whoever drives it. */
  readonly level: boolean;
  /** `undefined` lets go of the wire. */
  drive(level: boolean | undefined): void;
  onChange(listener: (level: boolean) => void): () => void;
}

/** A pad's own pull (about 50 kΩ) yields to a resistor on the board, and both to a driver. */
export enum Strength {
  PadPull = 1,
  Resistor = 2,
  Driver = 3,
}

/** A wire. The strongest party sets its level, low wins a tie, and left alone it keeps its level. */
export class Net {
  level = false;
  private joined: Net[] = [this];
  /** Twice each party's strength, plus one if it pulls low; 0 when it has let go. */
  private readonly claims: number[] = [];
  private readonly listeners = new Listeners<boolean>();

  connect(strength = Strength.Driver): Line {
    const index = this.claims.push(0) - 1;
    const read = (): boolean => this.level;
    return {
      get level() {
        return read();
      },
      drive: (level) => {
        const claim = level === undefined ? 0 : 2 * strength + (level ? 0 : 1);
        if (claim === this.claims[index]) return;
        this.claims[index] = claim;
        this.settle();
      },
      onChange: (listener) => this.onChange(listener),
    };
  }

  onChange(listener: (level: boolean) => void): () => void {
    return this.listeners.add(listener);
  }

  /** Makes one wire of the two. */
  join(other: Net): void {
    const joined = [...new Set([...this.joined, ...other.joined])];
    for (const net of joined) net.joined = joined;
    this.settle();
  }

  private settle(): void {
    for (const net of this.joined) {
      // Worked out afresh for each net, since a listener may have driven the wire.
      const level = this.strongestLevel();
      if (level === net.level) continue;
      net.level = level;
      net.listeners.emit(level);
    }
  }

  private strongestLevel(): boolean {
    let strongest = 0;
    for (const net of this.joined) {
      for (const claim of net.claims) if (claim > strongest) strongest = claim;
    }
    return strongest === 0 ? this.level : strongest % 2 === 0;
  }
}
