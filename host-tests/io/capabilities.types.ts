// Compiled by digital-io.test.ts, never run. An expected error that does not come is an error.

import type * as io from "../../src/io/digital-io/digital-io.ts";

/** The capabilities whose methods a type has: all of one's methods, or else "mixed". */
type Has<Line, Methods, Name> = [Methods] extends [keyof Line]
  ? Name
  : [Methods & keyof Line] extends [never]
    ? ""
    : "mixed";
type Input = "getState" | "isStateActive";
type Output = "setState" | "setStateActive" | "setStateInactive";
type Interrupt = `${"set" | "clear" | "enable" | "disable"}InterruptHandler`;
type Capabilities<Line> = [
  Has<Line, Input, "in">,
  Has<Line, Output, "out">,
  Has<Line, Interrupt, "irq">,
];

export const table: [
  Capabilities<io.DigitalIoOptional>,
  Capabilities<io.DigitalIn>,
  Capabilities<io.DigitalOut>,
  Capabilities<io.DigitalInterrupt>,
  Capabilities<io.DigitalInOut>,
  Capabilities<io.DigitalInInterrupt>,
  Capabilities<io.DigitalOutInterrupt>,
  Capabilities<io.DigitalInOutInterrupt>,
] = [
  ["", "", ""],
  ["in", "", ""],
  ["", "out", ""],
  ["", "", "irq"],
  ["in", "out", ""],
  ["in", "", "irq"],
  ["", "out", "irq"],
  ["in", "out", "irq"],
];

export function conversions(line: io.DigitalInInterrupt): [io.DigitalIn, io.DigitalOut] {
  // @ts-expect-error Only the first is a conversion to fewer capabilities.
  return [line, line];
}

export function optional(line: io.DigitalIoOptional): void {
  // @ts-expect-error The flag has not been checked.
  void line.setStateActive();
  if (line.providesOutput()) void line.setStateActive();
  if (line.providesInput() && line.providesOutput()) void line.setState(line.getState().value ?? 0);
  // @ts-expect-error It is another flag.
  if (line.providesInput()) void line.enableInterruptHandler();
}
