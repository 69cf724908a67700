// Chooses how to write an image to a board.
import type { BoardInfo } from "../../boards/catalog.ts";
import { UserError } from "../../base/errors.ts";
import { flashByBootsel, type BootselOptions } from "./bootsel.ts";
import { flashByDfu } from "./dfu.ts";
import { flashToEspruino } from "./espruino.ts";
import { loadImage } from "./image.ts";
import type { FlashJob } from "./method.ts";
import { flashByOpenOcd } from "./openocd.ts";
import type { Progress } from "./progress.ts";

export interface FlashOptions extends BootselOptions, Pick<FlashJob, "beforeWriting"> {
  /** Use OpenOCD; `true` means with the board's usual probe. */
  probe?: string | true;
  dfu?: boolean;
  /** Espruino's console. */
  uploadPort?: string;
}

export async function flash(
  imagePath: string,
  board: BoardInfo,
  options: FlashOptions,
  progress: Progress,
): Promise<void> {
  if (imagePath.endsWith(".js")) return flashToEspruino(imagePath, board, options, progress);
  const { drive, probe, dfu, beforeWriting } = options;
  if (options.uploadPort !== undefined) {
    throw new UserError("--upload-port is for --engine espruino; the logs' port is --port");
  }
  if (!board.chip) {
    throw new UserError(
      `the Moddable SDK flashes ${board.name}: mcconfig -m -p PLATFORM ${imagePath}`,
    );
  }
  const isRp2040 = board.chip === "rp2040";
  if (isRp2040 && dfu) throw new UserError(`${board.name} has no DFU bootloader; leave out --dfu`);
  if (!isRp2040 && drive !== undefined) {
    throw new UserError(`${board.name} has no BOOTSEL drive; use --probe or --dfu`);
  }

  const job = { board, image: loadImage(imagePath, board), progress, beforeWriting };
  if (probe !== undefined) return flashByOpenOcd(job, probe === true ? undefined : probe);
  if (isRp2040) return flashByBootsel(job, options);
  return dfu || board.flashWith === "dfu" ? flashByDfu(job) : flashByOpenOcd(job);
}
