// A UART sends whether or not anything listens, so it has no use for these. A USB console binds
// xs/usb-console-reader.ts in this file's place.

/**
 * False while it would be no use waiting for the console's queue to empty.
 * @native
 */
export function consoleHasReader(): boolean {
  return true;
}

/**
 * For a queue that did not empty.
 * @returns how many logs were dropped.
 * @native
 */
export function makeRoomForReport(): number {
  return 0;
}

/**
 * The last thing before a reset, after the logs were flushed.
 * @native
 */
export function leaveConsole(_isCrash: boolean): void {}
