import { State, type DigitalOut } from "../io/digital-io/digital-io.ts";

/** On a desk. The sensors are not calibrated, and may be ten degrees out. */
export const DIE_CELSIUS: readonly [number, number] = [0, 70];

/** Lets `use` put a wire at either rail, and then lets go of it. */
export function withLevels(
  line: DigitalOut,
  use: (drive: (isHigh: boolean) => void) => unknown,
): void {
  void line.enable();
  use((isHigh) => void line.setState(isHigh ? State.Active : State.Inactive));
  void line.disable();
}
