// The `parts` of purslane.json: what is wired to the emulated board.
import { UserError } from "../base/errors.ts";

interface OnI2c {
  readonly address?: number;
  readonly sda?: number;
  readonly scl?: number;
}

const SPI_PINS = ["sck", "tx", "cs", "dc"] as const;
type SpiPin = (typeof SPI_PINS)[number];

export interface PartSpecs {
  led: { readonly pin: number; readonly activeLow?: boolean };
  button: { readonly pin: number; readonly activeHigh?: boolean };
  potentiometer: { readonly pin: number; readonly volts?: number };
  servo: { readonly pin: number };
  ws2812: { readonly pin: number; readonly count: number };
  /** On SPI if it has those pins, and else on I2C. */
  ssd1306: OnI2c & Partial<Record<SpiPin | "reset", number>> & { readonly height?: 32 | 64 };
  wire: { readonly from: number; readonly to: number };
  tmp102: OnI2c & { readonly celsius?: number };
  bme280: OnI2c & {
    readonly celsius?: number;
    readonly pascals?: number;
    readonly humidityPercent?: number;
  };
}

export type PartType = keyof PartSpecs;
export type PartSpec<Type extends PartType = PartType> = {
  [Each in Type]: { readonly type: Each; readonly name?: string } & PartSpecs[Each];
}[Type];

const MAX_PARTS = 64;

/** What the sample expects, and so what a project that lists no parts gets. */
export const DEMO_PARTS: readonly PartSpec[] = [
  { type: "led", pin: 25 },
  { type: "button", pin: 15 },
  { type: "tmp102", celsius: 21.5 },
];

/** What each sensor can measure, by its datasheet. */
export const RANGES = {
  potentiometer: { volts: [0, 3.3] },
  tmp102: { celsius: [-40, 125] },
  bme280: { celsius: [-40, 85], pascals: [30_000, 110_000], humidityPercent: [0, 100] },
} as const;

interface Rule {
  readonly expected: string;
  readonly isRequired?: boolean;
  /** The value as it is kept, or undefined if it is wrong. */
  read(value: unknown): unknown;
}

function number([min, max]: readonly [number, number], isWhole = false): Rule {
  return {
    expected: `a ${isWhole ? "whole " : ""}number from ${min} to ${max}`,
    read: (value) =>
      typeof value === "number" && value >= min && value <= max && !(isWhole && value % 1)
        ? value
        : undefined,
  };
}

const required = (rule: Rule): Rule => ({ ...rule, isRequired: true });

const PIN: Rule = { ...number([0, 29], true), expected: "a GPIO's number, from 0 to 29" };
const ANALOG_PIN: Rule = { ...number([26, 29], true), expected: "an analog pin, from 26 to 29" };
const HEIGHT: Rule = {
  expected: "32 or 64",
  read: (value) => (value === 32 || value === 64 ? value : undefined),
};
const FLAG: Rule = {
  expected: "true or false",
  read: (value) => (typeof value === "boolean" ? value : undefined),
};
const NAME: Rule = {
  expected: "text of 1 to 40 characters",
  read: (value) => (typeof value === "string" && /^.{1,40}$/.test(value) ? value : undefined),
};
// JSON has no hex numbers, and datasheets give addresses in nothing else.
const ADDRESS: Rule = {
  expected: 'an I2C address from "0x08" to "0x77"',
  read: (value) =>
    number([0x08, 0x77], true).read(/^0x[\da-f]+$/i.test(String(value)) ? Number(value) : value),
};
const ON_I2C = { address: ADDRESS, sda: PIN, scl: PIN };

const RULES: { [Type in PartType]: Record<keyof PartSpecs[Type], Rule> } = {
  led: { pin: required(PIN), activeLow: FLAG },
  button: { pin: required(PIN), activeHigh: FLAG },
  potentiometer: { pin: required(ANALOG_PIN), volts: number(RANGES.potentiometer.volts) },
  servo: { pin: required(PIN) },
  ws2812: { pin: required(PIN), count: required(number([1, 1024], true)) },
  ssd1306: { ...ON_I2C, sck: PIN, tx: PIN, cs: PIN, dc: PIN, reset: PIN, height: HEIGHT },
  wire: { from: required(PIN), to: required(PIN) },
  tmp102: { ...ON_I2C, celsius: number(RANGES.tmp102.celsius) },
  bme280: {
    ...ON_I2C,
    celsius: number(RANGES.bme280.celsius),
    pascals: number(RANGES.bme280.pascals),
    humidityPercent: number(RANGES.bme280.humidityPercent),
  },
};

function readPart(given: unknown, where: string): PartSpec {
  const { type: spelled, ...options } = Object(given) as Record<string, unknown>;
  const type = String(spelled).toLowerCase() as PartType;
  if (!Object.hasOwn(RULES, type)) {
    const types = Object.keys(RULES).join(", ");
    throw new UserError(`${where}.type must be one of ${types}, not ${JSON.stringify(spelled)}`);
  }
  const rules: Record<string, Rule> = { name: NAME, ...RULES[type] };
  const unknown = Object.keys(options).find((key) => !Object.hasOwn(rules, key));
  if (unknown !== undefined) {
    const known = Object.keys(rules).join(", ");
    throw new UserError(`${where}: ${type} has no ${JSON.stringify(unknown)}; it has ${known}`);
  }
  const part: Record<string, unknown> = { type };
  for (const [key, { expected, isRequired, read }] of Object.entries(rules)) {
    const value = options[key];
    if (value === undefined && !isRequired) continue;
    part[key] = read(value);
    if (part[key] !== undefined) continue;
    const found = value === undefined ? "" : `, not ${JSON.stringify(value)}`;
    throw new UserError(`${where}.${key} must be ${expected}${found}`);
  }
  checkOneBus(part, where);
  return part as unknown as PartSpec;
}

function checkOneBus(part: object, where: string): void {
  const has = (key: string): boolean => key in part;
  if (![...SPI_PINS, "reset"].some(has)) return;
  if (SPI_PINS.every(has) && !Object.keys(ON_I2C).some(has)) return;
  throw new UserError(
    `${where}: on SPI it takes ${SPI_PINS.join(", ")}, and no address, sda or scl`,
  );
}

/** @param where begins each error, as in `purslane.json: parts`. */
export function readParts(given: unknown, where: string): PartSpec[] {
  if (!Array.isArray(given) || given.length > MAX_PARTS) {
    throw new UserError(`${where} must be a list of at most ${MAX_PARTS} parts`);
  }
  const parts = given.map((each, index) => readPart(each, `${where}[${index}]`));
  const names = parts.flatMap(({ name }) => name ?? []);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated) throw new UserError(`${where} has two parts named ${JSON.stringify(repeated)}`);
  return parts;
}
