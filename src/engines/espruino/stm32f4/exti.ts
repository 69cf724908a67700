// Stands in for drivers/stm32f4/exti.ts.

import { EdgeQueues } from "../../../io/digital-io/edge-queues.ts";
import { engine } from "../engine.ts";
import { startWatching, stopWatching } from "../watches.ts";

const LINE_COUNT = 16;

export const edges: EdgeQueues = new EdgeQueues(LINE_COUNT);

/** The engine has the interrupts. */
export function pinIrq(_pin: number): number | undefined {
  return undefined;
}

export function watchPin(pin: number, rising: boolean, falling: boolean): void {
  const line = pin & 15;
  stopWatching(line);
  if (!rising && !falling) return;
  const enginePin = new engine.Pin("ABCDE".charAt(pin >> 4) + line);
  startWatching(edges, line, enginePin, engine.getPinMode(enginePin), rising, falling);
}
