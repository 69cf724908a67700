// Stands in for shared/console-reader.ts when the console is USB.

import { usbConsole } from "../../drivers/rp2040/usb/console.ts";

/** @native */
export function consoleHasReader(): boolean {
  return usbConsole.hasReader();
}

/** @native */
export function makeRoomForReport(): number {
  return usbConsole.dropOldestLogs();
}

/** @native */
export function leaveConsole(isCrash: boolean): void {
  usbConsole.prepareForReset(isCrash);
}
