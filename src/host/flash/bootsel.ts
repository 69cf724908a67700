// Flashing an RP2040 by copying a UF2 file to its boot ROM's drive.
import { open } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { encodeUf2 } from "../../formats/uf2.ts";
import { messageOf, UserError } from "../../base/errors.ts";
import { safeLine } from "../../base/terminal.ts";
import {
  boardIdOf,
  findBootselDrives,
  isRp2040,
  mountingAdvice,
  THIS_SYSTEM,
  type System,
} from "./drives.ts";
import type { FlashJob } from "./method.ts";
import type { Progress } from "./progress.ts";

const POLL_MS = 200;
/** A desktop takes a moment to mount a drive by itself. */
const POLLS_PER_ADVICE = 15;
const MOUNT_DEADLINE_MS = 20_000;
const RESTART_DEADLINE_MS = 3000;
const PIECE_BYTES = 32 * 1024;
const HOW_TO_ENTER = "hold BOOTSEL while plugging the board in";

export interface BootselOptions {
  drive?: string;
  /** How long to wait for the drive to appear. */
  waitMs: number;
  /** Asks running firmware to reboot to BOOTSEL, if no drive is there. Gives the reason if it will not. */
  requestBootsel?(): Promise<string | undefined>;
  system?: System;
}

async function checkNamedDrive(drive: string): Promise<string[]> {
  const boardId = await boardIdOf(drive);
  if (boardId === undefined) return [];
  if (boardId === "" || isRp2040(boardId)) return [drive];
  throw new UserError(`${drive} belongs to another kind of board (${safeLine(boardId)})`);
}

async function noDriveError({ drive, system = THIS_SYSTEM }: BootselOptions): Promise<UserError> {
  if (drive !== undefined) {
    return new UserError(`${drive} is not a BOOTSEL drive (no INFO_UF2.TXT); ${HOW_TO_ENTER}`);
  }
  const general = `found no BOOTSEL drive; ${HOW_TO_ENTER}, or use --drive or --probe`;
  return new UserError((await mountingAdvice(system)) ?? general);
}

/** Asks the firmware, or else the user, for BOOTSEL mode. Returns how long that may take. */
async function summonDrive(options: BootselOptions, progress: Progress): Promise<number> {
  if (options.requestBootsel) {
    const refusal = await options.requestBootsel();
    if (refusal === undefined) {
      progress.step("The board is rebooting to BOOTSEL");
      return Math.max(options.waitMs, MOUNT_DEADLINE_MS);
    }
    progress.step(`Could not reboot the board to BOOTSEL: ${safeLine(refusal)}`);
  }
  if (options.waitMs > 0) progress.step(`Waiting for the drive: ${HOW_TO_ENTER}`);
  return options.waitMs;
}

async function awaitDrive(options: BootselOptions, progress: Progress): Promise<string> {
  const { drive, system = THIS_SYSTEM } = options;
  const look = (): Promise<string[]> =>
    drive === undefined ? findBootselDrives(system) : checkNamedDrive(drive);

  let drives = await look();
  const waitMs = drives.length > 0 ? 0 : await summonDrive(options, progress);
  const deadline = Date.now() + waitMs;
  let told: string | undefined;
  for (let polls = 0; drives.length === 0; polls++) {
    if (Date.now() >= deadline) throw await noDriveError(options);
    if (drive === undefined && polls % POLLS_PER_ADVICE === POLLS_PER_ADVICE - 1) {
      const advice = await mountingAdvice(system);
      if (advice && advice !== told) progress.step(`Still waiting: ${advice}`);
      told = advice;
    }
    await sleep(POLL_MS);
    drives = await look();
  }
  if (drives.length === 1) return drives[0];
  const choices = safeLine(drives.join(", "));
  throw new UserError(`found several BOOTSEL drives; choose one with --drive: ${choices}`);
}

/** Writes in place: the boot ROM acts on each block as it arrives and has no real files. */
async function copy(uf2: Uint8Array, drive: string, progress: Progress): Promise<void> {
  const file = await open(join(drive, "firmware.uf2"), "w");
  try {
    for (let done = 0; done < uf2.length;) {
      const piece = uf2.subarray(done, done + PIECE_BYTES);
      done += piece.length;
      try {
        await file.writeFile(piece);
        await file.datasync();
      } catch (error) {
        // The last block reboots the chip, which may pull the drive from under that write.
        if (done < uf2.length || !(await awaitDeparture(drive))) throw error;
      }
      progress.advance(done, uf2.length);
    }
  } finally {
    await file.close().catch(() => {});
  }
}

async function awaitDeparture(drive: string): Promise<boolean> {
  const deadline = Date.now() + RESTART_DEADLINE_MS;
  while ((await boardIdOf(drive)) !== undefined) {
    if (Date.now() >= deadline) return false;
    await sleep(POLL_MS);
  }
  return true;
}

export async function flashByBootsel(job: FlashJob, options: BootselOptions): Promise<void> {
  const { image, progress } = job;
  const drive = await awaitDrive(options, progress);
  const name = safeLine(drive);
  await job.beforeWriting?.();
  progress.step(`Copying to ${name}`);
  try {
    await copy(image.uf2 ?? encodeUf2(image.bytes), drive, progress);
  } catch (error) {
    throw new UserError(`copying to ${name} failed (${messageOf(error)}); replug and try again`);
  }
  progress.step(
    (await awaitDeparture(drive))
      ? "Flashed; the board has restarted"
      : `Copied, but ${name} is still there; if the board has not restarted, replug it`,
  );
}
