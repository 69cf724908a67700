import { dirname } from "node:path";
import type { Command } from "commander";
import type { BoardInfo } from "../boards/catalog.ts";
import { findBoard } from "../formats/boards.ts";
import { storedSettings, type Settings } from "../compiler/settings.ts";
import { UserError } from "../base/errors.ts";
import { isImagePath } from "../host/flash/image.ts";
import { addBuildOptions, buildFromCli, type BuildFlags } from "./build-options.ts";
import { addFlashOptions, waitMsOf, type FlashingFlags } from "./flash-options.ts";
import { addKeyOptions, addLogOptions, type LogOptions } from "./log-options.ts";
import { addPortOptions, type PortOptions } from "./port-options.ts";
import { defaultDatabases } from "./project.ts";

interface FlashFlags extends BuildFlags, FlashingFlags, LogOptions, PortOptions {
  uploadPort?: string;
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
  addFlashOptions(addBuildOptions(command))
    .option("--upload-port <path>", "Espruino's console, if --port is where the logs come")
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
    waitMs: waitMsOf(flags),
  });
}
