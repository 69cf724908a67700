// Flashing an STM32F4 over USB through its ROM bootloader and dfu-util.
import { hex32 } from "../../base/hex.ts";
import { UserError } from "../../base/errors.ts";
import type { FlashJob } from "./method.ts";
import { runFlasher, STAGED_IMAGE } from "./run-flasher.ts";

const ST_BOOTLOADER_USB_ID = "0483:df11";
const INTERNAL_FLASH = "0";

const CAUSES: readonly (readonly [RegExp, string])[] = [
  [/Cannot open DFU device/, "no access to the board; add a udev rule (on Windows, WinUSB)"],
  [/No DFU capable/, "found no board in DFU mode; hold BOOT0 high while resetting it"],
  [/More than one DFU/, "found several boards in DFU mode; unplug all but one"],
];

export async function flashByDfu(job: FlashJob): Promise<void> {
  const address = `${hex32(job.image.address)}:leave`;
  const args = [
    "-d",
    ST_BOOTLOADER_USB_ID,
    "-a",
    INTERNAL_FLASH,
    "-s",
    address,
    "-D",
    STAGED_IMAGE,
  ];
  job.progress.step("Flashing with dfu-util");
  const { succeeded, output } = await runFlasher("dfu-util", args, job);
  // The chip may start the firmware before it answers the request to leave the bootloader.
  const leftEarly = /File downloaded successfully[^]*get_status/.test(output);
  if (!succeeded && !leftEarly) {
    const cause = CAUSES.find(([pattern]) => pattern.test(output))?.[1] ?? "see its output above";
    throw new UserError(`dfu-util failed: ${cause}`);
  }
  job.progress.step("Flashed; the board has restarted");
}
