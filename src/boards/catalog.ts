// What the build and the host tools know about a board. formats/board-file.ts reads it from JSON.

export type Chip = "rp2040" | "stm32f4";
export type Engine = "xs" | "espruino" | "moddable";
/** A GPIO's number on an RP2040, and a name such as "PA5" on an STM32F4. */
export type Pin = number | string;

export interface MemoryRegion {
  readonly origin: number;
  readonly bytes: number;
}

/** Where the members of `board` are. */
export interface BoardWiring<Each extends Pin = Pin> {
  readonly console: { readonly tx: Each; readonly rx: Each };
  readonly led?: { readonly pin: Each; readonly activeLow?: boolean };
  readonly button?: { readonly pin: Each; readonly activeHigh?: boolean };
  readonly i2c?: { readonly sda: Each; readonly scl: Each };
}

/** What start-up must know of the parts around an RP2040. */
export interface Rp2040Parts {
  readonly crystalMhz: number;
  /** How long the crystal is given to start. */
  readonly crystalStartupMs: number;
  /** Quad reads of flash run at clk_sys over this even number. */
  readonly flashDivider: number;
}

/** Enough for every RP2040 board that pico-sdk describes. */
const CAUTIOUS_PARTS: Rp2040Parts = { crystalMhz: 12, crystalStartupMs: 64, flashDivider: 4 };

export function rp2040Parts(board: BoardInfo): Rp2040Parts {
  return { ...CAUTIOUS_PARTS, ...board.rp2040 };
}

export interface Stm32f4Parts {
  readonly part: "stm32f401" | "stm32f405" | "stm32f407" | "stm32f411";
  readonly crystalMhz: number;
  /** OSC_IN takes a clock signal rather than a crystal. */
  readonly externalClock?: boolean;
  /** Driven high at start-up, as for the switch of a supply. */
  readonly holdHigh?: string;
}

export interface BoardInfo {
  readonly name: string;
  /** Absent if another SDK links and flashes the image. Its memory regions are then empty. */
  readonly chip?: Chip;
  readonly flash: MemoryRegion;
  readonly ram: MemoryRegion;
  /** Absent if the board is a module of its own, boards/NAME.ts. */
  readonly wiring?: BoardWiring;
  /** What is left out gets a cautious value. */
  readonly rp2040?: Partial<Rp2040Parts>;
  readonly stm32f4?: Stm32f4Parts;
  /** How an STM32F4 is flashed unless a flag says. The default is a probe. */
  readonly flashWith?: "probe" | "dfu";
  readonly engines: readonly Engine[];
  /** What `purslane run` boots the image in, if anything can. */
  readonly emulator?: "rp2040js" | "qemu";
}
