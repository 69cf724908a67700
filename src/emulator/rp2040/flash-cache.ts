// How long the CPU waits for flash. The cache has 1,024 sets of two 8-byte lines, and fills each
// 4-byte half of a line with a transfer of its own. Only time is modelled: data is never stale.
import type { Block } from "../block.ts";
import { BAUDR, CTRLR0 } from "./flash.ts";

/** The words in one way. */
export const WAY_WORDS = 2048;

const SPI_CTRLR0 = 0xf4;
const INSTRUCTION_BITS = [0, 4, 8, 16];
/** An assumption: what the bus and the SSI add to a transfer. It gives 400 ns a miss on a Pico. */
const OVERHEAD_CYCLES = 10;
const NO_WORD = 0x7fffffff;

/** Bits 24 and 25 of an address in flash. */
const NO_ALLOCATE = 1;
const NO_LOOK_UP = 2;

/** Core cycles for one word, with the divider and the read command that the SSI is set to. */
export function transferCycles(ssi: Block): number {
  const lanes = 1 << ((ssi.read(CTRLR0) >> 21) & 3);
  const spi = ssi.read(SPI_CTRLR0);
  const wideParts = spi & 3;
  const instruction = INSTRUCTION_BITS[(spi >> 8) & 3] / (wideParts === 2 ? lanes : 1);
  const address = (4 * ((spi >> 2) & 15)) / (wideParts === 0 ? 1 : lanes);
  const clocks = instruction + address + ((spi >> 11) & 31) + 32 / lanes;
  return clocks * ssi.read(BAUDR) + OVERHEAD_CYCLES;
}

export class FlashCache {
  /**
   * The line of each set that was used last, by word number modulo `WAY_WORDS`: the number of the
   * word that is held, or its complement while that half is empty. A match here is a hit that
   * changes nothing, which is all that most reads need to find out.
   */
  readonly recent = new Int32Array(WAY_WORDS).fill(NO_WORD);
  missCycles = 0;
  private readonly older = new Int32Array(WAY_WORDS).fill(NO_WORD);
  private enabled = true;
  private lastUncached = NO_WORD;

  flush(): void {
    this.recent.fill(NO_WORD);
    this.older.fill(NO_WORD);
  }

  setEnabled(enabled: boolean): void {
    if (enabled !== this.enabled) this.flush();
    this.enabled = enabled;
  }

  /** The cycles that a read of flash's word number `word` waits. */
  read(word: number): number {
    if (!this.enabled) return this.readUncached(word);
    const { recent, older } = this;
    const at = word & (WAY_WORDS - 1);
    const other = at ^ 1;
    if (recent[at] === word) return 0;
    if (recent[at] !== ~word) {
      const found = older[at];
      const foundOther = older[other];
      older[at] = recent[at];
      older[other] = recent[other];
      recent[other] = found === word || found === ~word ? foundOther : ~(word ^ 1);
      recent[at] = word;
      return found === word ? 0 : this.missCycles;
    }
    recent[at] = word;
    return this.missCycles;
  }

  /** As `read`, through any of flash's four windows. */
  readThrough(window: number, word: number): number {
    if (window === 0) return this.read(word);
    if (!(window & NO_ALLOCATE)) this.read(word);
    const at = word & (WAY_WORDS - 1);
    const hit = !(window & NO_LOOK_UP) && (this.recent[at] === word || this.older[at] === word);
    return hit ? 0 : this.readUncached(word);
  }

  /** The core fetches two instructions at once, so the second does not wait again. */
  private readUncached(word: number): number {
    const again = word === this.lastUncached;
    this.lastUncached = again ? NO_WORD : word;
    return again ? 0 : this.missCycles;
  }
}
