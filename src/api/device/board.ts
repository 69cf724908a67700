export { board } from "../../boards/current.ts";
export type { Board } from "../../boards/board.ts";
export type { Watchdog } from "../../io/watchdog.ts";
