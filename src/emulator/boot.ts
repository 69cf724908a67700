import type { BoardInfo, Engine } from "../boards/catalog.ts";
import { UserError } from "../base/errors.ts";
import type { Machine, MachineOptions } from "./machine.ts";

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
      return bootPico(imagePath, options);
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
