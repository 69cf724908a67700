import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { boardSource } from "../../src/compiler/board-source.ts";
import { findBoard } from "../../src/formats/boards.ts";
import { scratchFolder } from "./scratch.ts";

export function sourceOfBoard(nameOrPath: string) {
  const board = findBoard(nameOrPath);
  return boardSource(board, board.wiring, "uart");
}

/** A fresh copy of the module that a build writes for the board, to run in Node. */
export function importBoard(nameOrPath: string) {
  const source = sourceOfBoard(nameOrPath).replaceAll(
    '"../',
    `"${new URL("../../src/", import.meta.url)}`,
  );
  return import(pathToFileURL(join(scratchFolder({ "board.mts": source }), "board.mts")).href);
}
