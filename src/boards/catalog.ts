// What the build and the host tools know about each board. Its pins and clocks are in NAME.ts.

export type Chip = "rp2040" | "stm32f4";
export type Engine = "xs" | "espruino" | "moddable";

export interface MemoryRegion {
  readonly origin: number;
  readonly bytes: number;
}

/** What start-up must know of the parts around an RP2040. */
export interface Rp2040Parts {
  /** How long the crystal is given to start, from 1 to 349. */
  readonly crystalStartupMs: number;
  /** Quad reads of flash run at clk_sys over this even number. */
  readonly flashDivider: number;
}

/** Enough for every RP2040 board that pico-sdk describes. */
const CAUTIOUS_PARTS: Rp2040Parts = { crystalStartupMs: 64, flashDivider: 4 };

export function rp2040Parts(board: BoardInfo): Rp2040Parts {
  return { ...CAUTIOUS_PARTS, ...board.rp2040 };
}

export interface BoardInfo {
  readonly name: string;
  /** "any" if another SDK links and flashes the image. Its memory regions are then empty. */
  readonly chip: Chip | "any";
  readonly flash: MemoryRegion;
  readonly ram: MemoryRegion;
  /** What is left out gets a cautious value. */
  readonly rp2040?: Partial<Rp2040Parts>;
  readonly engines: readonly Engine[];
  /** What `purslane run` boots the image in, if anything can. */
  readonly emulator?: "rp2040js" | "qemu";
}

const KB = 1024;
const NO_MEMORY: MemoryRegion = { origin: 0, bytes: 0 };

function stm32f4Memory(flashKb: number, ramKb: number): Pick<BoardInfo, "chip" | "flash" | "ram"> {
  return {
    chip: "stm32f4",
    flash: { origin: 0x08000000, bytes: flashKb * KB },
    ram: { origin: 0x20000000, bytes: ramKb * KB },
  };
}

export const BOARDS: readonly BoardInfo[] = [
  {
    name: "pico",
    chip: "rp2040",
    flash: { origin: 0x10000000, bytes: 2048 * KB },
    ram: { origin: 0x20000000, bytes: 264 * KB },
    rp2040: { crystalStartupMs: 6, flashDivider: 2 },
    engines: ["xs", "espruino"],
    emulator: "rp2040js",
  },
  { name: "netduino-plus2", ...stm32f4Memory(1024, 128), engines: ["xs"], emulator: "qemu" },
  { name: "stm32f4-discovery", ...stm32f4Memory(1024, 128), engines: ["xs", "espruino"] },
  { name: "nucleo-f411re", ...stm32f4Memory(512, 128), engines: ["xs", "espruino"] },
  { name: "espruino-pico", ...stm32f4Memory(384, 96), engines: ["espruino"] },
  { name: "ecma419", chip: "any", flash: NO_MEMORY, ram: NO_MEMORY, engines: ["moddable"] },
];
