// Pin interrupts. The engine's handler stamps and queues each edge, however busy the script is.

import type { EdgeQueues } from "../../io/digital-io/edge-queues.ts";
import { backdate } from "./clock.ts";
import { engine, type EnginePin } from "./engine.ts";

/** By channel. */
const watches: (number | undefined)[] = [];

export function stopWatching(channel: number): void {
  const watch = watches[channel];
  if (watch !== undefined) engine.clearWatch(watch);
  watches[channel] = undefined;
}

/** @param mode the pin's present one. The engine makes a plain input of a pin not given a mode. */
export function startWatching(
  edges: EdgeQueues,
  channel: number,
  pin: EnginePin,
  mode: string,
  rising: boolean,
  falling: boolean,
): void {
  engine.pinMode(pin, mode);
  watches[channel] = engine.setWatch(
    (event) => backdate(event.time, () => edges.capture(channel, event.state)),
    pin,
    { repeat: true, edge: rising ? (falling ? "both" : "rising") : "falling", debounce: 0 },
  );
}
