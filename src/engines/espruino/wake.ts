// Stands in for io/wake.ts.

import { defer } from "./timers.ts";

let listener: (() => void) | undefined;
let isAwake = false;

function wake(): void {
  isAwake = false;
  listener?.();
}

export function onWake(next: () => void): void {
  listener = next;
}

export function wakeEventLoop(): void {
  if (isAwake) return;
  isAwake = true;
  defer(wake, 0);
}
