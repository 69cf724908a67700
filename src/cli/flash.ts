import { dirname } from "node:path";
import { Option, type Command } from "commander";
import type { BoardInfo } from "../boards/catalog.ts";
import { findBoard } from "../formats/boards.ts";
import { storedSettings, type Settings } from "../compiler/settings.ts";
import { UserError } from "../base/errors.ts";
import { isImagePath } from "../host/flash/image.ts";
import { addBuildOptions, buildFromCli, type BuildFlags } from "./build-options.ts";
import { parseDuration } from "./duration.ts";
import { addKeyOptions, addLogOptions, type LogOptions } from "./log-options.ts";
import { addPortOptions, type PortOptions } from "./port-options.ts";
import { defaultDatabases } from "./project.ts";

const INTERACTIVE_WAIT_MS = 60_000;

interface FlashFlags extends BuildFlags, LogOptions, PortOptions {
  drive?: string;
  probe?: string | true;
  dfu?: boolean;
  uploadPort?: string;
  wait?: number;
  reboot: boolean;
  monitor?: boolean;
  db?: string[];
}

interface Firmware {
  board: BoardInfo;
  imagePath: string;
  settings: Settings;
}

export function register(program: Command): void {
  const command = program
    .command("flash")
    .description("build the firmware and write it to a board")
    .argument("[entry]", "the program to build, or a finished .uf2 or .bin image");
  addBuildOptions(command)
    .addOption(new Option("--drive <folder>", "the BOOTSEL drive").conflicts(["probe", "dfu"]))
    .option("--probe [name]", "use OpenOCD with this probe (cmsis-dap, stlink...) or .cfg file")
    .addOption(new Option("--dfu", "use dfu-util and the STM32's bootloader").conflicts("probe"))
    .option("--upload-port <path>", "Espruino's console, if --port is where the logs come")
    .option("--wait <time>", "wait for the drive (default: 1m in a terminal)", parseDuration)
    .option("--no-reboot", "do not ask running firmware to reboot to BOOTSEL")
    .option("-m, --monitor", "go on to show the board's logs")
    .option("--db <database...>", "token databases (default: the tokens.csv beside the image)");
  addKeyOptions(addLogOptions(addPortOptions(command))).action(run);
}

/** An image outside any project, such as a download, is taken to be for the project here. */
function finishedFirmware(imagePath: string, flags: FlashFlags): Firmware {
  const beside = storedSettings(dirname(imagePath));
  const settings = beside.root ? beside : storedSettings(".");
  return { board: findBoard(flags.board ?? settings.board), imagePath, settings };
}

async function run(entry: string | undefined, flags: FlashFlags, command: Command): Promise<void> {
  if (typeof flags.probe === "string" && /\.(ts|uf2|bin)$/i.test(flags.probe)) {
    throw new UserError(`--probe took ${flags.probe} for a probe; put the file before the flags`);
  }
  const isFinished = entry !== undefined && isImagePath(entry);
  const firmware = isFinished ? finishedFirmware(entry, flags) : await buildFromCli(entry, flags);
  const isBaudGiven = command.getOptionValueSource("baud") === "cli";
  const { flashAndMonitor } = await import("../host/flash/session.ts");
  await flashAndMonitor(firmware.imagePath, firmware.board, {
    ...flags,
    baud: isBaudGiven ? flags.baud : firmware.settings.baudRate,
    defaultDb: defaultDatabases(dirname(firmware.imagePath)),
    waitMs: flags.wait ?? (process.stderr.isTTY ? INTERACTIVE_WAIT_MS : 0),
  });
}
