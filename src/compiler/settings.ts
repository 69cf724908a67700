// Project settings: purslane.json, overridden by the command line.

import { existsSync, realpathSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { rp2040Parts } from "../boards/catalog.ts";
import { UserError } from "../base/errors.ts";
import { BOARD_CHOICES, BOARDS, findBoard, isBoardPath } from "../formats/boards.ts";
import { readJsonObject } from "../formats/json-file.ts";
import { readParts, type PartSpec } from "../formats/parts.ts";

export const SETTINGS_FILE = "purslane.json";
export const LOG_LEVELS = ["debug", "info", "warn", "error", "critical", "off"] as const;
export const ENGINES = ["xs", "espruino", "moddable"] as const;

export interface Settings {
  readonly entry?: string;
  /** One of ours by name, or the path of a board's file. */
  readonly board: string;
  readonly engine: (typeof ENGINES)[number];
  /** Calls below this level are left out of the image. */
  readonly logLevel: (typeof LOG_LEVELS)[number];
  readonly timestamps: boolean;
  readonly logFormat: "hdlc" | "base64";
  readonly logQueueBytes: number;
  readonly whenLogQueueFull: "drop" | "wait";
  /** Where logs, RPC and `board.uart` go. */
  readonly console: "uart" | "usb";
  readonly baudRate: number;
  /** Four hex digits each. */
  readonly usbVendorId: string;
  readonly usbProductId: string;
  readonly usbManufacturer: string;
  readonly usbProduct: string;
  /** The largest RPC frame on the wire. */
  readonly rpcMtu: number;
  /** What `purslane/storage` takes at the end of flash. */
  readonly storageBytes: number;
  /** How much of XS an RP2040 runs from RAM, hottest part first. */
  readonly engineRamBytes: number;
  /** How many interpreted calls can be open at once. Unset, it follows the size of RAM. */
  readonly stackDepth?: number;
  /** A committed database that every build adds its tokens to. */
  readonly tokenDatabase?: string;
  /** What is wired to the emulated board. */
  readonly parts?: readonly PartSpec[];
}

const DEFAULTS: Settings = {
  board: "pico",
  engine: "xs",
  logLevel: "debug",
  timestamps: true,
  logFormat: "hdlc",
  logQueueBytes: 2048,
  whenLogQueueFull: "drop",
  console: "uart",
  baudRate: 115200,
  // Raspberry Pi lets any standard serial port on its chips share this pair.
  usbVendorId: "2e8a",
  usbProductId: "000a",
  usbManufacturer: "Purslane",
  usbProduct: "Purslane board",
  rpcMtu: 1024,
  storageBytes: 32768,
  engineRamBytes: 8192,
};

interface Rule {
  readonly expected: string;
  accepts(value: unknown): boolean;
  /** Checks the inside of a value that has been accepted, and gives it as it is kept. */
  read?(value: unknown, where: string): unknown;
}

function oneOf(choices: readonly unknown[]): Rule {
  return { expected: `one of ${choices.join(", ")}`, accepts: (value) => choices.includes(value) };
}

function wholeNumber(min: number, max: number): Rule {
  return {
    expected: `a whole number from ${min} to ${max}`,
    accepts: (value) => Number.isInteger(value) && Number(value) >= min && Number(value) <= max,
  };
}

const PATH: Rule = {
  expected: "a path",
  accepts: (value) => typeof value === "string" && value !== "",
};

const USB_ID: Rule = {
  expected: 'four hex digits in quotes, such as "2e8a"',
  accepts: (value) => typeof value === "string" && /^(0x)?[\da-f]{4}$/.test(value),
};

/** A descriptor holds 126 UTF-16 units. */
const USB_TEXT: Rule = {
  expected: "text of 1 to 126 characters",
  accepts: (value) => typeof value === "string" && value.length >= 1 && value.length <= 126,
};

const SECTORS: Rule = {
  expected: "a multiple of 4096 from 8192 to 1048576",
  accepts: (value) => wholeNumber(8192, 1048576).accepts(value) && Number(value) % 4096 === 0,
};

const BOARD: Rule = {
  expected: BOARD_CHOICES,
  accepts: (value) =>
    typeof value === "string" &&
    (isBoardPath(value) || BOARDS.some(({ name }) => name === value.toLowerCase())),
  read: (value) => (isBoardPath(String(value)) ? value : String(value).toLowerCase()),
};

const KEEP_CASE = [BOARD, PATH, USB_TEXT];

const RULES: Record<keyof Settings, Rule> = {
  entry: PATH,
  board: BOARD,
  engine: oneOf(ENGINES),
  logLevel: oneOf(LOG_LEVELS),
  timestamps: oneOf([true, false]),
  logFormat: oneOf(["hdlc", "base64"]),
  logQueueBytes: oneOf([1024, 2048, 4096, 8192, 16384, 32768, 65536]),
  whenLogQueueFull: oneOf(["drop", "wait"]),
  console: oneOf(["uart", "usb"]),
  baudRate: wholeNumber(1200, 4_000_000),
  usbVendorId: USB_ID,
  usbProductId: USB_ID,
  usbManufacturer: USB_TEXT,
  usbProduct: USB_TEXT,
  rpcMtu: wholeNumber(256, 16384),
  storageBytes: SECTORS,
  engineRamBytes: wholeNumber(0, 131072),
  stackDepth: wholeNumber(16, 4000),
  tokenDatabase: PATH,
  parts: { expected: "a list", accepts: Array.isArray, read: readParts },
};

function validate(given: object, where: string): Partial<Settings> {
  const valid: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(given)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(RULES, key)) {
      const known = Object.keys(RULES).join(", ");
      throw new UserError(`${where}unknown setting ${JSON.stringify(key)}; there are ${known}`);
    }
    const rule = RULES[key as keyof Settings];
    const folded =
      typeof value === "string" && !KEEP_CASE.includes(rule) ? value.toLowerCase() : value;
    if (!rule.accepts(folded)) {
      throw new UserError(`${where}${key} must be ${rule.expected}, not ${JSON.stringify(value)}`);
    }
    valid[key] = rule.read ? rule.read(folded, where + key) : folded;
  }
  return valid;
}

function readSettingsFile(path: string): Partial<Settings> {
  const settings = validate(readJsonObject(path, "of settings"), `${path}: `);
  const besideFile = (relative?: string): string | undefined =>
    relative && resolve(dirname(path), relative);
  return {
    ...settings,
    ...(settings.board && isBoardPath(settings.board) && { board: besideFile(settings.board) }),
    entry: besideFile(settings.entry),
    tokenDatabase: besideFile(settings.tokenDatabase),
  };
}

function findSettingsFolder(folder: string): string | undefined {
  if (existsSync(join(folder, SETTINGS_FILE))) return folder;
  // Settings do not reach into another package.
  if (existsSync(join(folder, "package.json")) || dirname(folder) === folder) return undefined;
  return findSettingsFolder(dirname(folder));
}

/** The purslane.json at or above `from`, for commands that build nothing. Without one, `root` is undefined. */
export function storedSettings(from: string): Settings & { readonly root?: string } {
  const root = findSettingsFolder(resolve(from));
  return { ...DEFAULTS, ...(root ? readSettingsFile(join(root, SETTINGS_FILE)) : {}), root };
}

export interface ProjectSettings extends Settings {
  readonly entry: string;
  /** The folder that file names in logs are relative to. */
  readonly root: string;
}

/** Only there are USB and storage. */
export function isXsOnRp2040({ board, engine }: Settings): boolean {
  return engine === "xs" && findBoard(board).chip === "rp2040";
}

/** A project whose console is USB gets the UART when a flag names a board or engine without USB. */
function consoleOf(settings: Settings, given: Partial<Settings>): Settings["console"] {
  const { board, engine } = settings;
  if (settings.console === "uart") return "uart";
  if (settings.baudRate === 1200) {
    throw new UserError("a USB console opened at 1200 baud reboots to BOOTSEL; leave out baudRate");
  }
  if (isXsOnRp2040(settings)) return "usb";
  if (!given.console && (given.board || given.engine)) return "uart";
  const other = findBoard(board).chip === "rp2040" ? `the ${engine} engine` : board;
  throw new UserError(`a USB console needs XS on an RP2040; set console to uart for ${other}`);
}

/** Reads the purslane.json at or above the entry, or above the working folder if none is given. */
export function resolveSettings(overrides: Partial<Settings>): ProjectSettings {
  const given = validate(overrides, "");
  const folder = findSettingsFolder(given.entry ? dirname(resolve(given.entry)) : process.cwd());
  const stored = folder ? readSettingsFile(join(folder, SETTINGS_FILE)) : {};
  // The Moddable SDK has one board, so asking for the engine is asking for that.
  const boardOf = ({ engine }: Partial<Settings>): Partial<Settings> =>
    engine === "moddable" ? { board: "ecma419" } : {};
  const settings = {
    ...DEFAULTS,
    ...boardOf({ ...stored, ...given }),
    ...stored,
    ...boardOf(given),
    ...given,
  };
  const entry = resolve(settings.entry ?? join(folder ?? ".", "src/main.ts"));
  if (!existsSync(entry)) {
    const advice = settings.entry ? "" : ": name an entry file, or start with `purslane init`";
    throw new UserError(`there is no ${entry}${advice}`);
  }
  if (!/(?<!\.d)\.m?[jt]s$/.test(entry)) {
    throw new UserError(`${entry} is not a TypeScript or JavaScript file`);
  }
  const real = realpathSync(entry);
  const root = realpathSync(folder ?? dirname(real));
  return { ...settings, console: consoleOf(settings, given), entry: real, root };
}

/** The text that stands in for core/settings.ts. */
export function deviceSettingsSource(settings: Settings): string {
  const board = findBoard(settings.board);
  const constants = {
    LOG_TIMESTAMPS: settings.timestamps,
    LOG_WAITS_FOR_ROOM: settings.whenLogQueueFull === "wait",
    LOG_AS_BASE64: settings.logFormat === "base64",
    LOG_QUEUE_BYTES: settings.logQueueBytes,
    CONSOLE_BAUD_RATE: settings.baudRate,
    RPC_MTU: settings.rpcMtu,
    CONSOLE_IS_USB: settings.console === "usb",
    USB_VENDOR_ID: parseInt(settings.usbVendorId, 16),
    USB_PRODUCT_ID: parseInt(settings.usbProductId, 16),
    USB_MANUFACTURER: settings.usbManufacturer,
    USB_PRODUCT: settings.usbProduct,
    STORAGE_BYTES: isXsOnRp2040(settings) ? settings.storageBytes : 0,
    FLASH_BYTES: board.flash.bytes,
    CRYSTAL_MHZ: rp2040Parts(board).crystalMhz,
    CRYSTAL_STARTUP_MS: rp2040Parts(board).crystalStartupMs,
  };
  return Object.entries(constants)
    .map(([name, value]) => `export const ${name}: ${typeof value} = ${JSON.stringify(value)};\n`)
    .join("");
}
