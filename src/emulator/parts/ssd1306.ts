import { Violation } from "../machine.ts";
import type { I2cPart } from "./i2c-part.ts";
import type { SpiPart } from "./spi-part.ts";

export interface Ssd1306PartOptions {
  /** 0x3c by default. It does not matter on SPI. */
  readonly address?: number;
  /** 64 by default. */
  readonly height?: 32 | 64;
}

const COLUMNS = 128;
const ROWS = 64;
const PAGES = ROWS / 8;

/** An I2C control byte's bits: one byte follows rather than a stream, and it is data. */
const CONTROL_SINGLE = 0x80;
const CONTROL_DATA = 0x40;

enum Addressing {
  Horizontal,
  Vertical,
  Page,
}

/** The commands that take arguments, and how many. */
// prettier-ignore
const ARGUMENTS: Readonly<Record<number, number | undefined>> = {
  0x20: 1, 0x21: 2, 0x22: 2, 0x26: 6, 0x27: 6, 0x29: 5, 0x2a: 5, 0x81: 1, 0x8d: 1, 0xa3: 2, 0xa8: 1,
  0xad: 1, 0xd3: 1, 0xd5: 1, 0xd9: 1, 0xda: 1, 0xdb: 1,
};
/** Scrolling's set-up and end, the analog settings, and the no-op. None changes the picture. */
const UNSEEN = [0x26, 0x27, 0x29, 0x2a, 0x2e, 0xa3, 0xad, 0xd5, 0xd9, 0xdb, 0xe3];

/** What the commands set, as it is after a reset. */
class Settings {
  isOn = false;
  isPumping = false;
  isInverted = false;
  isAllLit = false;
  remapsColumns = false;
  scansUpward = false;
  alternatesRows = true;
  contrast = 0x7f;
  rows = ROWS;
  startLine = 0;
  offset = 0;
  addressing = Addressing.Page;
  column = 0;
  page = 0;
  columns = [0, COLUMNS - 1];
  pages = [0, PAGES - 1];
}

/** A 128-pixel-wide OLED module with Solomon's SSD1306, on I2C or on SPI with a D/C pin. */
export class Ssd1306Part implements I2cPart, SpiPart {
  readonly address: number;
  readonly width = COLUMNS;
  readonly height: number;
  readonly maxFrequencyHz = 10_000_000;
  /** Goes up whenever the picture may have changed. */
  revision = 0;
  /** It powers up holding noise. */
  private readonly ram = Uint8Array.from({ length: COLUMNS * PAGES }, (_, i) => (i * i * 37) >> 3);
  private settings = new Settings();
  private command: number[] = [];
  /** The I2C control byte in force, if the next byte is not one. */
  private control: number | undefined;

  constructor({ address = 0x3c, height = 64 }: Ssd1306PartOptions = {}) {
    if (height !== 32 && height !== 64) {
      throw new RangeError(`An SSD1306 is 32 or 64 pixels high, not ${height}`);
    }
    this.address = address;
    this.height = height;
  }

  /** The panel lights only when it is turned on and its charge pump runs. */
  get isOn(): boolean {
    return this.settings.isOn && this.settings.isPumping;
  }

  /** 0 to 255. */
  get contrast(): number {
    return this.settings.contrast;
  }

  /** Whether a pixel of the glass is lit. (0, 0) is the top left, with the pins at the top. */
  pixel(x: number, y: number): boolean {
    if (!this.isOn || !(x >= 0 && x < COLUMNS && y >= 0 && y < this.height)) return false;
    const { settings } = this;
    const line = this.lineAt(y);
    if (line >= settings.rows) return false;
    const scanned = settings.scansUpward ? settings.rows - 1 - line : line;
    const row = (scanned + settings.startLine + settings.offset) % ROWS;
    const column = settings.remapsColumns ? x : COLUMNS - 1 - x;
    const isSet = ((this.ram[(row >> 3) * COLUMNS + column] >> (row & 7)) & 1) !== 0;
    return settings.isAllLit || isSet !== settings.isInverted;
  }

  /** A byte for each pixel, 1 if it is lit, row by row from the top left. */
  pixels(): Uint8Array {
    const lit = (_: unknown, i: number): number => +this.pixel(i % COLUMNS, (i / COLUMNS) | 0);
    return Uint8Array.from({ length: COLUMNS * this.height }, lit);
  }

  /** The picture for a terminal, with two rows of pixels in each line. */
  toString(): string {
    const cell = (x: number, y: number): string =>
      " ▀▄█"[+this.pixel(x, y) + 2 * +this.pixel(x, y + 1)];
    const line = (_: unknown, row: number): string =>
      Array.from({ length: COLUMNS }, (_, x) => cell(x, 2 * row)).join("");
    return Array.from({ length: this.height / 2 }, line).join("\n");
  }

  start(): boolean {
    this.control = undefined;
    return true;
  }

  write(byte: number): boolean {
    const { control } = this;
    if (control === undefined) this.control = byte;
    else this.receive(byte, (control & CONTROL_DATA) !== 0);
    if (control !== undefined && control & CONTROL_SINGLE) this.control = undefined;
    return true;
  }

  /** The status byte, whose bit 6 says that the display is off. */
  read(): number {
    return this.settings.isOn ? 0 : 0x40;
  }

  receive(byte: number, isData: boolean): void {
    this.revision++;
    if (isData) return this.store(byte);
    const [opcode, ...args] = (this.command = [...this.command, byte]);
    if (args.length < (ARGUMENTS[opcode] ?? 0)) return;
    this.command = [];
    this.obey(opcode, args[0], args[1]);
  }

  reset(): void {
    this.settings = new Settings();
    this.command = [];
    this.revision++;
  }

  /**
   * The COM line that drives a row of the glass, where COM0 is at the bottom. A tall panel is wired
   * for alternating lines and a short one for lines in sequence; the other setting scrambles them.
   */
  private lineAt(y: number): number {
    const fromBottom = this.height - 1 - y;
    if (this.settings.alternatesRows === (this.height === ROWS)) return fromBottom;
    return this.height === ROWS ? (fromBottom >> 1) + (fromBottom & 1) * 32 : 2 * fromBottom;
  }

  private store(byte: number): void {
    const { settings } = this;
    this.ram[settings.page * COLUMNS + settings.column] = byte;
    const step = (axis: "column" | "page", [first, last]: number[], size: number): boolean => {
      const wraps = settings[axis] === last;
      settings[axis] = wraps ? first : (settings[axis] + 1) % size;
      return wraps;
    };
    const nextColumn = (): boolean => step("column", settings.columns, COLUMNS);
    const nextPage = (): boolean => step("page", settings.pages, PAGES);
    if (settings.addressing === Addressing.Page) nextColumn();
    else if (settings.addressing === Addressing.Vertical) void (nextPage() && nextColumn());
    else void (nextColumn() && nextPage());
  }

  private obey(opcode: number, first: number, second: number): void {
    const set = (changes: Partial<Settings>): void => void Object.assign(this.settings, changes);
    const { column } = this.settings;
    const flag = (opcode & 1) !== 0;
    if (opcode < 0x10) return set({ column: (column & 0x70) | opcode });
    if (opcode < 0x20) return set({ column: ((opcode & 7) << 4) | (column & 0xf) });
    if (opcode >= 0x40 && opcode < 0x80) return set({ startLine: opcode & 0x3f });
    if (opcode >= 0xb0 && opcode < 0xb8) return set({ page: opcode & 7 });
    switch (opcode) {
      case 0x20:
        return set({ addressing: first & 3 });
      case 0x21:
        return set({ column: first & 0x7f, columns: [first & 0x7f, second & 0x7f] });
      case 0x22:
        return set({ page: first & 7, pages: [first & 7, second & 7] });
      case 0x2f:
        throw new Violation("not-emulated", "The SSD1306's scrolling is not emulated");
      case 0x81:
        return set({ contrast: first });
      case 0x8d:
        return set({ isPumping: (first & 4) !== 0 });
      case 0xa0:
      case 0xa1:
        return set({ remapsColumns: flag });
      case 0xa4:
      case 0xa5:
        return set({ isAllLit: flag });
      case 0xa6:
      case 0xa7:
        return set({ isInverted: flag });
      case 0xa8:
        return set({ rows: (first & 0x3f) + 1 });
      case 0xae:
      case 0xaf:
        return set({ isOn: flag });
      case 0xc0:
      case 0xc8:
        return set({ scansUpward: opcode === 0xc8 });
      case 0xd3:
        return set({ offset: first & 0x3f });
      case 0xda:
        return set({ alternatesRows: (first & 0x10) !== 0 });
    }
    if (UNSEEN.includes(opcode)) return;
    throw new Violation("bad-sequence", `An SSD1306 has no command 0x${opcode.toString(16)}`);
  }
}
