import { FONT, GLYPH_HEIGHT, GLYPH_WIDTH, glyphStart } from "./font.ts";

/** A character and the gap after it. */
const ADVANCE = GLYPH_WIDTH + 1;
const NEWLINE = 0x0a;
/** Coordinates are held within this, which is far off any screen, and keeps products in 32 bits. */
const FAR = 8192;
const MAX_SCALE = 64;

/** @native */
function near(coordinate: number): number {
  return Math.max(-FAR, Math.min(FAR, coordinate));
}

/**
 * A picture of pixels that are on or off, with (0, 0) at the top left. Fractions are dropped, and
 * what falls outside is not drawn.
 */
export class Framebuffer {
  /** @param bytes each has eight pixels of a column, top first; a row of them spans the width. */
  constructor(
    readonly width: number,
    readonly height: number,
    readonly bytes: Uint8Array = new Uint8Array(width * Math.ceil(height / 8)),
  ) {}

  /** @native */
  clear(): void {
    this.bytes.fill(0);
  }

  /** @native */
  setPixel(x: number, y: number, isOn: boolean = true): void {
    this.fill(near(x | 0), near(y | 0), 1, 1, isOn);
  }

  /** @native */
  getPixel(x: number, y: number): boolean {
    const column = near(x | 0);
    const row = near(y | 0);
    if (column < 0 || column >= this.width || row < 0 || row >= this.height) return false;
    return ((this.bytes[(row >> 3) * this.width + column] >> (row & 7)) & 1) !== 0;
  }

  /** @native */
  fillRect(x: number, y: number, width: number, height: number, isOn: boolean = true): void {
    this.fill(near(x | 0), near(y | 0), near(width | 0), near(height | 0), isOn);
  }

  /** @native */
  drawRect(x: number, y: number, width: number, height: number, isOn: boolean = true): void {
    const left = near(x | 0);
    const top = near(y | 0);
    const columns = near(width | 0);
    const rows = near(height | 0);
    if (columns <= 0 || rows <= 0) return;
    this.fill(left, top, columns, 1, isOn);
    this.fill(left, top + rows - 1, columns, 1, isOn);
    this.fill(left, top, 1, rows, isOn);
    this.fill(left + columns - 1, top, 1, rows, isOn);
  }

  /**
   * Both ends are drawn.
   * @native
   */
  drawLine(x0: number, y0: number, x1: number, y1: number, isOn: boolean = true): void {
    let x = near(x0 | 0);
    let y = near(y0 | 0);
    const across = near(x1 | 0) - x;
    const down = near(y1 | 0) - y;
    const steps = Math.max(Math.abs(across), Math.abs(down));
    // Each axis moves on whenever its share of the steps adds up to a whole pixel.
    let owedX = steps >> 1;
    let owedY = owedX;
    for (let step = 0; step <= steps; step++) {
      this.fill(x, y, 1, 1, isOn);
      owedX += Math.abs(across);
      owedY += Math.abs(down);
      if (owedX >= steps) {
        owedX -= steps;
        x += across < 0 ? -1 : 1;
      }
      if (owedY >= steps) {
        owedY -= steps;
        y += down < 0 ? -1 : 1;
      }
    }
  }

  /**
   * A character takes 6 by 8 pixels, times `scale`, from its top left corner. "\n" starts a line.
   * @returns the x at which a next character would go.
   * @native
   */
  drawText(x: number, y: number, text: string, scale: number = 1, isOn: boolean = true): number {
    const size = Math.max(1, Math.min(MAX_SCALE, near(scale | 0)));
    let left = near(x | 0);
    let top = near(y | 0);
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code === NEWLINE) {
        left = near(x | 0);
        top += GLYPH_HEIGHT * size;
      } else {
        if (left < this.width && top < this.height) this.drawGlyph(left, top, code, size, isOn);
        left += ADVANCE * size;
      }
    }
    return left;
  }

  /** @native */
  private drawGlyph(left: number, top: number, code: number, size: number, isOn: boolean): void {
    const start = glyphStart(code);
    for (let x = 0; x < GLYPH_WIDTH; x++) {
      let y = top;
      let run = 0;
      // Pixels that touch are filled together, at the gap below them.
      for (let column = FONT[start + x]; column !== 0 || run > 0; column >>= 1) {
        if ((column & 1) !== 0) {
          run += size;
        } else if (run > 0) {
          this.fill(left + x * size, y - run, size, run, isOn);
          run = 0;
        }
        y += size;
      }
    }
  }

  /** @native */
  private fill(x: number, y: number, columns: number, rows: number, isOn: boolean): void {
    const { bytes, width } = this;
    const left = Math.max(x, 0);
    const right = Math.min(x + columns, width);
    const bottom = Math.min(y + rows, this.height);
    for (let row = Math.max(y, 0); row < bottom; row = (row | 7) + 1) {
      const mask = ((1 << Math.min(bottom - row, 8)) - 1) << (row & 7);
      const start = (row >> 3) * width;
      for (let i = start + left; i < start + right; i++) {
        bytes[i] = isOn ? bytes[i] | mask : bytes[i] & ~mask;
      }
    }
  }
}
