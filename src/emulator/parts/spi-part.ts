/** An SPI target, word by word. The bus does the signalling, so a part suits any chip. */
export interface SpiPart {
  /** The modes that it works in: 0 and 3 by default. Another is a violation. */
  readonly modes?: readonly number[];
  /** 8 by default. */
  readonly bitsPerWord?: number;
  /** A faster clock is a violation. */
  readonly maxFrequencyHz?: number;
  /** Its chip select fell. */
  select?(): void;
  /** What it sends during the next word. It is asked even if no word follows. */
  nextWord?(): number;
  /** A word came in. `isData` is the level of the D/C pin, for a display that has one. */
  receive(word: number, isData: boolean): void;
  deselect?(): void;
  /** Its reset pin fell. */
  reset?(): void;
}

/** Sends back each word during the one after it, as a shift register does, and keeps a record. */
export class SpiEchoPart implements SpiPart {
  readonly modes: readonly number[];
  readonly bitsPerWord: number;
  /** The words of each selection so far. */
  readonly transactions: number[][] = [];
  private last = 0;

  constructor({ mode = 0, bitsPerWord = 8 }: { mode?: number; bitsPerWord?: number } = {}) {
    this.modes = [mode];
    this.bitsPerWord = bitsPerWord;
  }

  select(): void {
    this.transactions.push([]);
    this.last = 0;
  }

  nextWord(): number {
    return this.last;
  }

  receive(word: number): void {
    this.transactions[this.transactions.length - 1].push(word);
    this.last = word;
  }
}
