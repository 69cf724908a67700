// Which PWM pins cannot be used together. `@counters TABLE` on a function names a constant in its
// file, which lists each counter's channels, and for each channel its pins, separated by spaces.

/** Where a pin's pulses come from, and the frequency that its call asks for, if the build knows. */
export interface CounterUse {
  readonly pin: string;
  readonly counter: number;
  readonly channel: number;
  readonly frequencyHz: number | undefined;
}

export function counterUse(
  table: unknown,
  pin: string,
  frequency: unknown,
): CounterUse | undefined {
  const counters = Array.isArray(table) ? (table as string[][]) : [];
  const frequencyHz = typeof frequency === "number" ? frequency : undefined;
  for (const [counter, channels] of counters.entries()) {
    const channel = channels.findIndex((pins) => pins.split(" ").includes(pin));
    if (channel >= 0) return { pin, counter, channel, frequencyHz };
  }
  return undefined;
}

/** Why the two cannot both be enabled, if they cannot. */
export function counterClash(first: CounterUse, second: CounterUse): string | undefined {
  if (first.counter !== second.counter || first.pin === second.pin) return undefined;
  const both = `${first.pin} and ${second.pin}`;
  if (first.channel === second.channel) return `${both} are one PWM output; use another pin`;
  const [a, b] = [first.frequencyHz, second.frequencyHz];
  if (a === undefined || b === undefined || a === b) return undefined;
  return (
    `${both} share a PWM counter, but ask for ${a} Hz and ${b} Hz; ` +
    "give them one frequency, or use another pin"
  );
}
