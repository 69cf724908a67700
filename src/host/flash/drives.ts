// Finding the drive that an RP2040 shows in BOOTSEL mode.
import { readdir, readFile } from "node:fs/promises";
import { basename, join } from "node:path";

const INFO_FILE = "INFO_UF2.TXT";
const RP2040_BOARD_ID = "RPI-RP2";
/** A dead network drive can block for minutes. */
const LOOK_DEADLINE_MS = 5000;

/** The machine to search. Tests give a folder of their own as its root. */
export interface System {
  readonly platform: NodeJS.Platform;
  readonly root: string;
}

export const THIS_SYSTEM: System = {
  platform: process.platform,
  root: process.platform === "win32" ? "" : "/",
};

const textOf = (path: string): Promise<string> => readFile(path, "utf8").catch(() => "");

async function foldersIn(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch(() => []);
  return names.map((name) => join(folder, name));
}

/** Where FAT volumes are mounted; under WSL, Windows drives are drvfs or 9p. */
async function linuxMounts(root: string): Promise<string[]> {
  const table = await textOf(join(root, "proc/mounts"));
  const mounts = table
    .split("\n")
    .map((row) => row.split(" "))
    .filter(([, , type]) => /^(vfat|msdos|fuseblk|drvfs|9p)$/.test(type));
  // A volume that is mounted in two places is still one board.
  const pathsByDevice = new Map(
    mounts.map(([device, path]) => [device.startsWith("/dev/") ? device : path, path]),
  );
  const unescape = (_: string, octal: string): string => String.fromCharCode(parseInt(octal, 8));
  return [...pathsByDevice.values()].map((path) =>
    join(root, path.replace(/\\(\d{3})/g, unescape)),
  );
}

async function volumes({ platform, root }: System): Promise<string[]> {
  if (platform === "darwin") return foldersIn(join(root, "Volumes"));
  if (platform !== "win32") return linuxMounts(root);
  return [..."DEFGHIJKLMNOPQRSTUVWXYZ"].map((letter) => join(root, `${letter}:/`));
}

/** The Board-ID that a UF2 bootloader's drive states, if `drive` is one. */
export async function boardIdOf(drive: string): Promise<string | undefined> {
  const info = await new Promise<string | undefined>((resolve) => {
    const deadline = setTimeout(resolve, LOOK_DEADLINE_MS, undefined);
    readFile(join(drive, INFO_FILE), "latin1")
      .then(resolve, () => resolve(undefined))
      .finally(() => clearTimeout(deadline));
  });
  return info === undefined ? undefined : (/^Board-ID:(.*)/m.exec(info)?.[1].trim() ?? "");
}

export function isRp2040(boardId: string | undefined): boolean {
  return boardId === RP2040_BOARD_ID;
}

export async function findBootselDrives(system: System): Promise<string[]> {
  const drives = await volumes(system);
  const boardIds = await Promise.all(drives.map(boardIdOf));
  return drives.filter((_, index) => isRp2040(boardIds[index]));
}

/** The device of a BOOTSEL drive that Linux sees, mounted or not. */
async function findBootselDevice({ root }: System): Promise<string | undefined> {
  const labelled = await foldersIn(join(root, "dev/disk/by-label"));
  const named = labelled.find((path) => path.endsWith(RP2040_BOARD_ID));
  if (named) return named;
  // Without udev there are no labels.
  for (const disk of await foldersIn(join(root, "sys/block"))) {
    const facts = ["vendor", "model"].map((fact) => textOf(join(disk, "device", fact)));
    const [vendor, model] = (await Promise.all(facts)).map((fact) => fact.trim());
    if (`${vendor}-${model}` === RP2040_BOARD_ID) return `/dev/${basename(disk)}1`;
  }
  return undefined;
}

export async function isWsl({ platform, root }: System): Promise<boolean> {
  const release = platform === "linux" ? await textOf(join(root, "proc/sys/kernel/osrelease")) : "";
  return /microsoft/i.test(release);
}

/** What to do about a BOOTSEL drive that is there but not mounted, or that WSL cannot see. */
export async function mountingAdvice(system: System): Promise<string | undefined> {
  if (system.platform !== "linux") return undefined;
  const device = await findBootselDevice(system);
  if (device) {
    return (
      `the BOOTSEL drive is not mounted; mount it with: udisksctl mount -b ${device} ` +
      `(or: sudo mkdir -p /mnt/pico && sudo mount -o uid=$(id -u) ${device} /mnt/pico)`
    );
  }
  if (!(await isWsl(system))) return undefined;
  return (
    `WSL does not mount new drives; once Windows shows ${RP2040_BOARD_ID}, say as E:, run: ` +
    "sudo mkdir -p /mnt/e && sudo mount -t drvfs E: /mnt/e (or copy the .uf2 there in Explorer)"
  );
}
