// Saving firmware.js on a board that runs Espruino. The `espruino` package works through globals and
// its own timers, so it gets a process to itself.
import { fork } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { BoardInfo } from "../../boards/catalog.ts";
import { ESPRUINO_BOARDS, PACKED_FILE } from "../../compiler/espruino/boards.ts";
import { UserError } from "../../base/errors.ts";
import { choosePort, isSamePort, listPorts } from "../serial/ports.ts";
import { safeLine } from "../../base/terminal.ts";
import type { UploadJob, UploadReport } from "./espruino-upload.ts";
import type { FlashOptions } from "./flash.ts";
import type { Progress } from "./progress.ts";

type Options = FlashOptions & { port?: string; monitor?: boolean };

/** A full store at Espruino's 9600 baud takes under five minutes. */
const DEADLINE_SECONDS = 600;
const UPLOADER = new URL(`espruino-upload${extname(import.meta.url)}`, import.meta.url);

function findPackage(): string {
  try {
    return dirname(createRequire(import.meta.url).resolve("espruino"));
  } catch {
    throw new UserError(
      "uploading needs the espruino package: npm install --save-dev --ignore-scripts espruino@0.1.67",
    );
  }
}

function upload(job: UploadJob, progress: Progress): Promise<void> {
  const child = fork(fileURLToPath(UPLOADER), { stdio: ["ignore", "ignore", "pipe", "ipc"] });
  let isSaved = false;
  let failure: string | undefined;
  let complaints = "";
  const deadline = setTimeout(() => {
    failure = `it did not finish in ${DEADLINE_SECONDS} seconds`;
    child.kill("SIGKILL");
  }, DEADLINE_SECONDS * 1000);

  child.stderr?.setEncoding("utf8").on("data", (text: string) => (complaints += text));
  child.on("message", (report: UploadReport) => {
    if ("sent" in report) progress.advance(report.sent, report.total);
    else if ("failure" in report) failure = report.failure;
    else isSaved = true;
  });
  child.on("error", (error) => (failure ??= error.message));
  child.send(job);
  return new Promise((resolve, reject) => {
    child.once("close", (code) => {
      clearTimeout(deadline);
      if (isSaved) return resolve();
      const cause = failure ?? `the uploader stopped (${code}) ${complaints.trim()}`;
      reject(new UserError(`the upload to ${job.port} failed: ${safeLine(cause)}`));
    });
  });
}

/** With --monitor, --port is where the logs come, which is not Espruino's USB port. */
async function portBesideLogs(board: BoardInfo, { port, uploadPort }: Options): Promise<string> {
  if (port === undefined) {
    throw new UserError(`${board.name} logs through a serial adapter; name it with --port`);
  }
  if (uploadPort === undefined) {
    const others = (await listPorts()).filter(({ path }) => !isSamePort(path, port));
    return choosePort(others, "--upload-port").path;
  }
  if (!isSamePort(uploadPort, port)) return uploadPort;
  throw new UserError(
    `--port and --upload-port are the same port; on ${board.name} the first is the serial ` +
      "adapter with the logs, and the second Espruino's own USB port",
  );
}

export async function flashToEspruino(
  imagePath: string,
  board: BoardInfo,
  options: Options,
  progress: Progress,
): Promise<void> {
  if (options.drive !== undefined || options.probe !== undefined || options.dfu) {
    throw new UserError(
      "Espruino takes firmware over its console, not by --drive, --probe or --dfu",
    );
  }
  const packagePath = findPackage();
  const { id, sharesConsole } = ESPRUINO_BOARDS[board.name];
  const needsTwoPorts = options.monitor === true && !sharesConsole;
  const port = needsTwoPorts
    ? await portBesideLogs(board, options)
    : (options.uploadPort ?? options.port ?? choosePort(await listPorts()).path);

  if (needsTwoPorts) await options.beforeWriting?.();
  progress.step(`Uploading to Espruino on ${safeLine(port)}`);
  const packedPath = join(dirname(imagePath), PACKED_FILE);
  if (existsSync(packedPath)) imagePath = packedPath;
  await upload({ packagePath, imagePath, port, boardId: id, sharesConsole }, progress);
  progress.step("Saved, verified and started");
}
