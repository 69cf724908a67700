// How much of a board the firmware takes.

import type { BoardInfo } from "../../boards/catalog.ts";
import { UserError } from "../../base/errors.ts";
import type { Settings } from "../settings.ts";
import { ESPRUINO_BOARDS } from "./boards.ts";
import type { Lowered } from "./lower.ts";
import { pack } from "./pack.ts";

/** Storage's header for the file, and the one after it. */
const STORAGE_OVERHEAD_BYTES = 64;

// Fitted to the three programs in docs/espruino.md. Code stays in flash, but functions take RAM.
const VARIABLES_AT_LEAST = 50;
const VARIABLES_PER_FUNCTION = 8.2;
const BYTES_PER_VARIABLE = 13;
/** What the sample takes besides, with two streams open and a long request under way. */
const WORKING_VARIABLES = 1000;

const ADVICE = "use fewer drivers or RPC services, or a larger board";

const figure = (value: number): string => value.toLocaleString("en-US");

function share(used: number, total: number, unit: string): string {
  return `${figure(used)} of ${figure(total)} ${unit} (${Math.round((100 * used) / total)}%)`;
}

const roomOn = (name: string): number =>
  ESPRUINO_BOARDS[name].storageBytes - STORAGE_OVERHEAD_BYTES;

/** The script as the board is to store it. */
export function asStoredOn({ name }: BoardInfo, lowered: Lowered): Lowered {
  return lowered.code.length > roomOn(name) ? pack(lowered) : lowered;
}

/** @throws UserError if the board cannot store the script. */
export function reportUsage(
  { code: script, functionCount }: Lowered,
  { name }: BoardInfo,
  settings: Settings,
): string {
  const { variables } = ESPRUINO_BOARDS[name];
  const room = roomOn(name);
  if (script.length > room) {
    throw new UserError(
      `firmware.js would take ${figure(script.length)} bytes, ` +
        `and Espruino on ${name} stores ${figure(room)}; ${ADVICE}`,
    );
  }
  const estimate =
    VARIABLES_AT_LEAST +
    VARIABLES_PER_FUNCTION * functionCount +
    settings.logQueueBytes / BYTES_PER_VARIABLE;
  const lines = [
    `Storage  ${share(script.length, room, "bytes")}`,
    `RAM      about ${share(100 * Math.round(estimate / 100), variables, "variables")}, before your data`,
  ];
  if (estimate + WORKING_VARIABLES > variables) {
    lines.push(`warning: this is likely to run out of memory on ${name}; ${ADVICE}`);
  }
  return lines.join("\n");
}
