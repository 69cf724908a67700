import { rp2040Parts, type BoardInfo, type BoardWiring, type Engine } from "../boards/catalog.ts";
import { UserError } from "../base/errors.ts";
import type { Machine, MachineOptions } from "./machine.ts";

const RP2040_TOP_HZ = 133e6;

export function requireEmulatedEngine(engine: Engine): void {
  if (engine === "xs") return;
  throw new UserError(`only XS images boot in the emulator; use \`purslane build\` for ${engine}`);
}

/** Powers up an emulated `board` with the image in its flash. Nothing runs before `runFor`. */
export async function bootImage(
  board: BoardInfo,
  imagePath: string,
  options: MachineOptions = {},
): Promise<Machine> {
  switch (board.emulator) {
    case "rp2040js": {
      const { bootPico } = await import("./rp2040/pico-machine.ts");
      const { crystalMhz, crystalStartupMs, flashDivider } = rp2040Parts(board);
      // A board names the least divider that its flash stands, with the chip at its top speed.
      const flash = { bytes: board.flash.bytes, fastestHz: RP2040_TOP_HZ / flashDivider };
      const wiring = board.wiring as BoardWiring<number> | undefined;
      return bootPico(imagePath, {
        ...options,
        wiring,
        flash,
        crystalMhz,
        crystalSettlingMs: crystalStartupMs,
      });
    }
    case "qemu": {
      const { bootQemu } = await import("./stm32f4/qemu.ts");
      return bootQemu(board, imagePath, options);
    }
    default:
      throw new UserError(
        `No emulator runs the ${board.name} board. Use --board pico or --board netduino-plus2.`,
      );
  }
}
