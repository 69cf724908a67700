// Notices code that keeps timers, signals and RPC from running.
import type { PicoMachine } from "../../emulator/rp2040/pico-machine.ts";
import { NS_PER_MS } from "../../emulator/scheduler.ts";
import type { Place, PlaceFinder } from "./places.ts";

/** Half a second at 125 MHz. Waiting asleep, as for a key, is taken to be meant. */
const HELD_CYCLES = 62_500_000;
const LOOK_EVERY_MS = 20;

/** Calls `onHeld` once for each line that holds the event loop for too long. */
export function watchEventLoop(
  machine: PicoMachine,
  finder: PlaceFinder,
  onHeld: (message: string) => void,
): void {
  const reported = new Set<string>();
  const seen = new Map<Place, number>();
  let [turn, startCycles] = [NaN, 0];

  const look = (): void => {
    const turnNow = finder.stacks.variable("pl_turns");
    if (turnNow !== turn) {
      [turn, startCycles] = [turnNow, machine.busyCycles];
      return seen.clear();
    }
    if (startCycles === Infinity || machine.busyCycles - startCycles < HELD_CYCLES / 10) return;
    const stack = finder.stacks.read();
    const places = stack.isInHandler ? [] : finder.placesOf(stack);
    // With only our own code on the stack, the loop is waiting for work while handlers run.
    const place =
      places.find(({ isLibrary }) => !isLibrary) ??
      places.find(({ file }) => !file.startsWith("purslane/"));
    if (place) seen.set(place, (seen.get(place) ?? 0) + 1);
    if (machine.busyCycles - startCycles < HELD_CYCLES || seen.size === 0) return;

    startCycles = Infinity;
    const [[{ file, line, name }]] = [...seen].sort(([, a], [, b]) => b - a);
    const where = `${file}:${line}${name && `, in ${name},`}`;
    if (reported.has(where)) return;
    reported.add(where);
    onHeld(
      `${where} has held the event loop for half a second; no timer, signal or RPC runs until it returns or awaits a timer`,
    );
  };
  const alarm = machine.scheduler.alarm(() => {
    look();
    alarm.after(LOOK_EVERY_MS * NS_PER_MS);
  });
  alarm.after(LOOK_EVERY_MS * NS_PER_MS);
  machine.onEvent(({ event }) => event === "reset" && (turn = NaN));
}
