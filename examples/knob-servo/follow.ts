import type { AnalogInput } from "purslane/analog";
import { log } from "purslane/log";
import type { PwmOutput } from "purslane/pwm";
import { Status, statusName } from "purslane/status";

/** A hobby servo turns from one end to the other between these pulse widths. */
const SHORTEST_US = 1000;
const LONGEST_US = 2000;
/** Smaller changes are the converter's noise, and would make the servo twitch. */
const DEAD_BAND_COUNTS = 16;

/** Keeps `servo` at the position of `knob`. */
export function followKnob(knob: AnalogInput, servo: PwmOutput): Status {
  let status = knob.enable();
  if (status === Status.Ok) status = servo.enable();
  if (status !== Status.Ok) return status;

  let position = -Infinity;
  setInterval(() => {
    const counts = knob.read();
    if (counts.status !== Status.Ok) return log.warn("No reading: %s", statusName(counts.status));
    if (Math.abs(counts.value - position) < DEAD_BAND_COUNTS) return;
    position = counts.value;
    const pulseUs = Math.round(
      SHORTEST_US + ((LONGEST_US - SHORTEST_US) * position) / knob.maxCounts,
    );
    void servo.setPulseWidthUs(pulseUs);
    log.info("The knob is at %u, so the pulse is %u us", position, pulseUs);
  }, 20);
  return Status.Ok;
}
