// What the build and the host tools know about each board. Its pins and clocks are in NAME.ts.

export type Chip = "rp2040" | "stm32f4";
export type Engine = "xs" | "espruino" | "moddable";

export interface MemoryRegion {
  readonly origin: number;
  readonly bytes: number;
}

export interface BoardInfo {
  readonly name: string;
  /** "any" if another SDK links and flashes the image. Its memory regions are then empty. */
  readonly chip: Chip | "any";
  readonly flash: MemoryRegion;
  readonly ram: MemoryRegion;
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
    engines: ["xs", "espruino"],
    emulator: "rp2040js",
  },
  { name: "netduino-plus2", ...stm32f4Memory(1024, 128), engines: ["xs"], emulator: "qemu" },
  { name: "stm32f4-discovery", ...stm32f4Memory(1024, 128), engines: ["xs", "espruino"] },
  { name: "nucleo-f411re", ...stm32f4Memory(512, 128), engines: ["xs", "espruino"] },
  { name: "espruino-pico", ...stm32f4Memory(384, 96), engines: ["espruino"] },
  { name: "ecma419", chip: "any", flash: NO_MEMORY, ram: NO_MEMORY, engines: ["moddable"] },
];
