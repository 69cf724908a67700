import { Violation } from "../machine.ts";
import { ALL_BITS, Block, READ_ONLY, repeated } from "../block.ts";
import type { Clocks } from "./clocks.ts";
import { type FlashChip, READ_DATA } from "./flash-chip.ts";
import { megahertz, MHZ } from "./oscillators.ts";

export const CTRLR0 = 0x00;
const CTRLR1 = 0x04;
export const SSIENR = 0x08;
export const SER = 0x10;
export const BAUDR = 0x14;
const TXFLR = 0x20;
const RXFLR = 0x24;
const SR = 0x28;
const ICR = 0x48;
export const DR0 = 0x60;
const RX_SAMPLE_DLY = 0xf0;
const SPI_CTRLR0 = 0xf4;

/** TFNF and TFE: transfers here take no time. */
const SR_IDLE = 0b110;
const SR_RFNE = 1 << 3;
const TMOD_EEPROM_READ = 3;
const SETTINGS = [CTRLR0, CTRLR1, BAUDR, SPI_CTRLR0];

const SPI_FRF_QUAD = 2;
const QUAD_IO_READ = 0xeb;
const CONTINUOUS_READ_MODE = 0xa0;

/** The W25Q16's reads by command: SPI_FRF, TRANS_TYPE, INST_L, ADDR_L and WAIT_CYCLES. */
const READ_FORMATS: Readonly<Record<number, string | undefined>> = {
  [READ_DATA]: "0,0,2,6,0",
  0x3b: "1,0,2,6,8",
  0xbb: "1,1,2,8,0",
  0x6b: "2,0,2,6,8",
  [QUAD_IO_READ]: "2,1,2,8,4",
  [CONTINUOUS_READ_MODE]: "2,2,0,8,4",
  0x20: "1,2,0,8,0",
};

export const QSPI_SS_CTRL = 0x0c;

/** OUTOVER of the chip select's pin. */
export enum ChipSelect {
  BySsi = 0,
  Low = 2,
  High = 3,
}

/** The flash's SPI controller, as far as booting, XIP and single commands need it. */
export class Ssi extends Block {
  /** The frames of a quad transfer that software began. */
  private quadFrames: number[] = [];
  private replies: number[] = [];
  private select = ChipSelect.BySsi;

  constructor(
    private readonly flash: FlashChip,
    private readonly clocks: Clocks,
    private readonly changed: () => void,
  ) {
    super("SSI", {
      [CTRLR0]: [0, 0x17fffff],
      [CTRLR1]: [0, 0xffff],
      [SSIENR]: [0, 1],
      [SER]: [0, 1],
      [BAUDR]: [0, 0xfffe],
      ...repeated(TXFLR, 3, READ_ONLY),
      [ICR]: READ_ONLY,
      [DR0]: READ_ONLY,
      [RX_SAMPLE_DLY]: [0, 0xff],
      [SPI_CTRLR0]: [0x03000000, 0xff07fb3f],
    });
  }

  /** Why flash cannot be read in place, if it cannot. */
  xipProblem(): string | undefined {
    const control = this.get(CTRLR0);
    const spi = this.get(SPI_CTRLR0);
    if (!this.get(SSIENR)) return "the SSI is disabled";
    if (((control >> 16) & 31) !== 31 || ((control >> 8) & 3) !== TMOD_EEPROM_READ) {
      return "CTRLR0 does not select 32-bit frames and EEPROM-read mode";
    }
    if (this.select !== ChipSelect.BySsi) return "chip select is still forced in IO_QSPI";
    if (this.flash.isBusy) return "the flash is busy with an erase or a write";
    if (this.get(CTRLR1) !== 0) return "CTRLR1 asks for more than one frame";
    const format = [
      (control >> 21) & 3,
      spi & 3,
      (spi >> 8) & 3,
      (spi >> 2) & 15,
      (spi >> 11) & 31,
    ];
    if (READ_FORMATS[spi >>> 24] !== format.join()) {
      return "SPI_CTRLR0 does not describe a read command of the flash chip";
    }
    if (format[0] === SPI_FRF_QUAD && !this.flash.quadEnabled) {
      return "the flash's QE bit is clear, so it takes no quad read";
    }
    if (spi >>> 24 === CONTINUOUS_READ_MODE && !this.flash.readsContinuously) {
      return "the flash was not put in continuous-read mode";
    }
    if (this.get(BAUDR) === 0) return "BAUDR is 0, which stops the flash clock";
    const hz = this.clocks.sysHz / this.get(BAUDR);
    const limit = Math.min(
      this.flash.model.fastestHz,
      spi >>> 24 === READ_DATA ? 50 * MHZ : Infinity,
    );
    if (hz <= limit) return undefined;
    return `the flash clock is ${megahertz(hz)}, above ${megahertz(limit)} for this read command`;
  }

  /** Why a command cannot be sent a byte at a time, if it cannot. */
  commandProblem(): string | undefined {
    const isBytewise = this.get(SSIENR) && this.get(CTRLR0) === 7 << 16;
    return isBytewise ? undefined : "the SSI is not set to exchange single bytes";
  }

  /** Software holds chip select low to keep a command going while the FIFO is empty. */
  forceSelect(select: ChipSelect): void {
    if (select === this.select) return;
    this.select = select;
    this.flash.deselect();
    this.changed();
  }

  override reset(): void {
    super.reset();
    this.replies = [];
    this.select = ChipSelect.BySsi;
    this.changed();
  }

  override read(offset: number): number {
    // Whoever looks has let the transmit FIFO run empty, and that ends the command.
    if (this.select === ChipSelect.BySsi) this.flash.deselect();
    if (offset === RXFLR) return this.replies.length;
    if (offset === SR) return SR_IDLE | (this.replies.length > 0 ? SR_RFNE : 0);
    if (offset !== DR0) return super.read(offset);
    return this.replies.shift() ?? 0;
  }

  override write(offset: number, value: number, written: number): void {
    if (this.get(SSIENR) && SETTINGS.includes(offset)) {
      const problem = "The SSI was configured while enabled, and the chip ignores that";
      throw new Violation("configured-while-enabled", `${problem}. Clear SSIENR first`);
    }
    super.write(offset, value, written);
    if (offset === DR0) this.send(value);
    if (offset === SSIENR) [this.replies, this.quadFrames] = [[], []];
    if (offset !== DR0) this.changed();
  }

  private send(frame: number): void {
    if (this.select === ChipSelect.High) {
      this.replies.push(0);
    } else if (((this.get(CTRLR0) >> 21) & 3) !== SPI_FRF_QUAD) {
      this.replies.push(this.flash.exchange(frame & 0xff));
    } else if (this.quadFrames.push(frame) === 2) {
      const [command, addressAndMode] = this.quadFrames.splice(0);
      const continues = command === QUAD_IO_READ && (addressAndMode & 0x30) === 0x20;
      this.flash.readsContinuously = continues && this.flash.quadEnabled;
      this.replies.push(0);
    }
  }
}

export class QspiIo extends Block {
  constructor(private readonly ssi: Ssi) {
    super("IO_QSPI", { ...repeated(0, 6, READ_ONLY, 8), ...repeated(4, 6, [0x1f, ALL_BITS], 8) });
  }

  override write(offset: number, value: number, written: number): void {
    super.write(offset, value, written);
    if (offset === QSPI_SS_CTRL) this.ssi.forceSelect((value >> 8) & 3);
  }

  override reset(): void {
    super.reset();
    this.ssi.forceSelect(ChipSelect.BySsi);
  }
}
