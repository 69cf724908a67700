export { board } from "../../boards/current.ts";
export type { Board } from "../../boards/board.ts";
