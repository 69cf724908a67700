import { board } from "purslane/board";
import { log } from "purslane/log";
import { startBlinking } from "./blink.ts";

log.info("Hello from %s", board.name);
startBlinking(board.led, 500);
