/** Volts, or a function of device time that gives them. */
export type Voltage = number | ((timeUs: number) => number);

/** What every emulated board's converter measures against. */
export const REFERENCE_VOLTS = 3.3;
const CODES = 4096;

export function checkVoltage(voltage: Voltage): void {
  if (typeof voltage === "function" || (voltage >= 0 && voltage <= REFERENCE_VOLTS)) return;
  throw new RangeError(`An analog pin takes 0 to ${REFERENCE_VOLTS} V, not ${voltage}`);
}

/** What an ideal 12-bit converter makes of `voltage` at `timeUs`. */
export function convert(voltage: Voltage, timeUs: number): number {
  const volts = typeof voltage === "function" ? voltage(timeUs) : voltage;
  return Math.max(0, Math.min(CODES - 1, Math.round((volts / REFERENCE_VOLTS) * CODES)));
}
