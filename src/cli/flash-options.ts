// The flags of every command that writes to a board.
import { Option, type Command } from "commander";
import { parseDuration } from "./duration.ts";

/** How long a user at a terminal gets to plug the board in. */
const INTERACTIVE_WAIT_MS = 60_000;

export interface FlashingFlags {
  drive?: string;
  probe?: string | true;
  dfu?: boolean;
  wait?: number;
  reboot: boolean;
}

export function addFlashOptions(command: Command): Command {
  return command
    .addOption(new Option("--drive <folder>", "the BOOTSEL drive").conflicts(["probe", "dfu"]))
    .option("--probe [name]", "use OpenOCD with this probe (cmsis-dap, stlink...) or .cfg file")
    .addOption(new Option("--dfu", "use dfu-util and the STM32's bootloader").conflicts("probe"))
    .option("--wait <time>", "wait for the drive (default: 1m in a terminal)", parseDuration)
    .option("--no-reboot", "do not ask running firmware to reboot to BOOTSEL");
}

export function waitMsOf({ wait }: FlashingFlags): number {
  return wait ?? (process.stderr.isTTY ? INTERACTIVE_WAIT_MS : 0);
}
