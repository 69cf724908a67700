// The child process of espruino.ts. It takes one job, and reports until it has an outcome.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { runInThisContext } from "node:vm";
import { crc32 } from "../../core/crc32.ts";
import { messageOf } from "../../base/errors.ts";
import { openSerial, type SerialLink } from "../serial/serial-link.ts";

export interface UploadJob {
  readonly packagePath: string;
  readonly imagePath: string;
  readonly port: string;
  readonly boardId: string;
  readonly sharesConsole: boolean;
}

export type UploadReport = { sent: number; total: number } | { failure: string } | { saved: true };

/** The package's end of Espruino's packet protocol. Its strings hold bytes. */
interface Connection {
  isOpen: boolean;
  chunkSize: number;
  writeLowLevel(bytes: string): Promise<void>;
  rxDataHandler(bytes: ArrayBuffer): void;
  espruinoEval(code: string, options: { timeout: number }): Promise<unknown>;
  espruinoSendFile(
    name: string,
    bytes: string,
    options: { chunkSize: number; progress(sent: number, total: number): void },
  ): Promise<void>;
}

/** The package's index would also load its Bluetooth and network parts, and turn TLS checks off. */
const PACKAGE_FILES = ["espruino.js", "core/utils.js", "core/serial.js"];
const CONSOLE_BAUD_RATE = 9600;
/** A packet must arrive within a second, even at that rate. */
const PACKET_BYTES = 512;
const BOOT_FILE = ".bootcde";
/** A program saved in either of the other ways would run instead of ours, or beside it. */
const PROGRAM_FILES = [BOOT_FILE, ".bootrst", ".varimg"];
const SETTLE_MS = 500;
const GREETING_TRIES = 3;
const ANSWER_MS = 3000;
/** Erasing a 128 KB sector of an STM32F4 takes up to four seconds. */
const ERASE_MS = 30_000;

function report(message: UploadReport): Promise<unknown> {
  return new Promise((resolve) => process.send?.(message, resolve));
}

function connect(packagePath: string, link: SerialLink): Connection {
  for (const file of PACKAGE_FILES) {
    runInThisContext(readFileSync(join(packagePath, file), "utf8"), file);
  }
  const globals = globalThis as { Espruino?: { Core: { Serial: { connection: Connection } } } };
  const { connection } = globals.Espruino!.Core.Serial;
  connection.isOpen = true;
  connection.chunkSize = Infinity;
  connection.writeLowLevel = (bytes) => link.write(Buffer.from(bytes, "latin1"));
  link.onData((bytes) => connection.rxDataHandler(Uint8Array.from(bytes).buffer));
  return connection;
}

/** Stops the firmware that is running. @returns the name of the board. */
async function greet(connection: Connection, job: UploadJob): Promise<unknown> {
  for (let tries = 0; tries < GREETING_TRIES; tries++) {
    // Ctrl-C clears a half-typed line or breaks into a loop, and DLE turns the echo off.
    await connection.writeLowLevel("\x03");
    await sleep(SETTLE_MS);
    await connection.writeLowLevel("\x10reset()\n");
    await sleep(SETTLE_MS);
    const asked = connection.espruinoEval("process.env.BOARD", { timeout: ANSWER_MS });
    const name = await asked.catch(() => undefined);
    if (name !== undefined) return name;
  }
  const advice = job.sharesConsole
    ? "firmware takes this port from its console, so hold the user button while you reset the board"
    : "its console is the board's own USB port";
  throw new Error(`no Espruino of version 2v25 or later answers; ${advice}`);
}

async function save(connection: Connection, job: UploadJob): Promise<void> {
  const image = readFileSync(job.imagePath);
  const name = await greet(connection, job);
  if (name !== job.boardId) {
    throw new Error(
      `the board is ${String(name)}, and the firmware is for ${job.boardId} (see --board)`,
    );
  }
  const ask = (code: string): Promise<unknown> =>
    connection.espruinoEval(`(S=>${code})(require("Storage"))`, { timeout: ERASE_MS });
  const stored = `(S.read("${BOOT_FILE}")||"")`;

  // The old firmware goes only once the new one is known to fit.
  const room = Number(await ask(`(S.compact(),S.getFree()+${stored}.length)`));
  if (!(room >= image.length)) {
    throw new Error(`Storage has room for ${room} bytes, not ${image.length}; erase other files`);
  }
  const erase = `(${JSON.stringify(PROGRAM_FILES)}.forEach(f=>S.erase(f)),S.compact(),0)`;
  await ask(erase);
  try {
    await connection.espruinoSendFile(BOOT_FILE, image.toString("latin1"), {
      chunkSize: PACKET_BYTES,
      progress: (sent, total) => void report({ sent: Math.min(sent, total), total }),
    });
    if ((await ask(`E.CRC32(${stored})`)) !== crc32(image)) {
      throw new Error("what the board stored differs from the firmware");
    }
  } catch (error) {
    // Damaged firmware must not start at the next reset.
    await ask(erase).catch(() => undefined);
    throw error;
  }
  await connection.writeLowLevel("\x10load()\n");
  // Closing the port may drop what has not left it.
  await sleep(SETTLE_MS);
}

async function run(job: UploadJob): Promise<void> {
  const link = await openSerial(job.port, CONSOLE_BAUD_RATE);
  const lost = link.closed.then(() => Promise.reject(new Error("the board was disconnected")));
  await Promise.race([save(connect(job.packagePath, link), job), lost]);
}

process.once("disconnect", () => process.exit(1));
process.once("message", (job: UploadJob) => {
  void run(job)
    .then(
      () => report({ saved: true }),
      (error: unknown) => report({ failure: messageOf(error) }),
    )
    .then(() => process.exit());
});
