// The part of the app that Purslane compiles. Its exports are the module "purslane/firmware".

import { board } from "purslane/board";
import { uiFrame } from "purslane/hdlc";
import { log } from "purslane/log";
import { Status } from "purslane/status";

export { FrameDecoder, uiFrame } from "purslane/hdlc";

/** On the wire this is a token, a number and the time. */
export function logBeat(count: number): void {
  log.info("Beat %u", count);
}

/** For text that the build cannot see, which is sent as it is. */
export function logText(text: string): void {
  log.info("%s", text);
}

/** Sends a frame of the app's own between the logs. */
export function sendFrame(address: number, payload: Uint8Array): boolean {
  return board.uart.write(uiFrame(address, payload)) === Status.Ok;
}
