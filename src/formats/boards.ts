// The boards in src/boards, and finding a board by its name or its file.
import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { UserError } from "../base/errors.ts";
import { sourcePath } from "../base/package-root.ts";
import type { BoardInfo, Chip, Engine } from "../boards/catalog.ts";
import { readBoard } from "./board-file.ts";
import { readJsonObject } from "./json-file.ts";

/** Espruino is flashed apart, so it serves only the boards that it has firmware for. */
const ENGINES: Readonly<Record<string, readonly Engine[] | undefined>> = {
  pico: ["xs", "espruino"],
  "stm32f4-discovery": ["xs", "espruino"],
  "nucleo-f411re": ["xs", "espruino"],
  "espruino-pico": ["espruino"],
};

const NO_MEMORY = { origin: 0, bytes: 0 };
const ECMA419: BoardInfo = {
  name: "ecma419",
  flash: NO_MEMORY,
  ram: NO_MEMORY,
  engines: ["moddable"],
};

export function isBoardPath(board: string): boolean {
  return /\.json$/i.test(board);
}

function loadBoard(path: string): BoardInfo {
  const name = basename(path).slice(0, -".json".length);
  return readBoard(name, readJsonObject(path, "that describes a board"), `${path}: `);
}

export const BOARDS: readonly BoardInfo[] = [
  ...readdirSync(sourcePath("boards"))
    .filter(isBoardPath)
    .sort()
    .map((file) => loadBoard(sourcePath(`boards/${file}`)))
    .map((board) => ({ ...board, engines: ENGINES[board.name] ?? board.engines })),
  ECMA419,
];

export const BOARD_CHOICES: string = `one of ${BOARDS.map(({ name }) => name).join(", ")}, or a board's .json file`;

/** @param board one of ours by name, or the path of a board's file. */
export function findBoard(board: string): BoardInfo {
  const found = isBoardPath(board)
    ? loadBoard(board)
    : BOARDS.find(({ name }) => name === board.toLowerCase());
  if (found) return found;
  throw new UserError(`board must be ${BOARD_CHOICES}, not ${JSON.stringify(board)}`);
}

/** For the tools that link and flash, which leave a board of the Moddable SDK to that. */
export function chipOf({ name, chip }: BoardInfo): Chip {
  if (chip) return chip;
  throw new UserError(`only the Moddable SDK links and flashes ${name}`);
}
