import { InvalidArgumentError } from "commander";

const MS_PER_UNIT: Record<string, number> = { us: 0.001, ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

/** @returns milliseconds. */
export function parseDuration(text: string): number {
  const [, amount, unit] =
    /^(\d+\.?\d*|\.\d+) ?(us|ms|s|m|h)$/.exec(text.trim().toLowerCase()) ?? [];
  if (!(Number(amount) > 0)) throw new InvalidArgumentError("Give a time such as 500ms, 2s or 1m.");
  return Number(amount) * MS_PER_UNIT[unit];
}
