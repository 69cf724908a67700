// The `parts` of purslane.json: what is wired to the emulated board.
import { UserError } from "../base/errors.ts";
import type { BoardWiring } from "../boards/catalog.ts";
import {
  FLAG,
  GPIO as PIN,
  number,
  oneOf,
  readObject,
  readValue,
  required,
  text,
  type Rule,
} from "./rules.ts";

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
export function demoParts({ led, button, i2c }: Partial<BoardWiring> = {}): PartSpec[] {
  const parts = [
    led && { type: "led", ...led },
    button && { type: "button", ...button },
    i2c && { type: "tmp102", celsius: 21.5 },
  ];
  return parts.filter(Boolean) as PartSpec[];
}

/** What each sensor can measure, by its datasheet. */
export const RANGES = {
  potentiometer: { volts: [0, 3.3] },
  tmp102: { celsius: [-40, 125] },
  bme280: { celsius: [-40, 85], pascals: [30_000, 110_000], humidityPercent: [0, 100] },
} as const;

const ANALOG_PIN: Rule = { ...number([26, 29], true), expected: "an analog pin, from 26 to 29" };
// JSON has no hex numbers, and datasheets give addresses in nothing else.
const ADDRESS: Rule = {
  expected: 'an I2C address from "0x08" to "0x77"',
  read: (value, where) =>
    number([0x08, 0x77], true).read(
      /^0x[\da-f]+$/i.test(String(value)) ? Number(value) : value,
      where,
    ),
};
const ON_I2C = { address: ADDRESS, sda: PIN, scl: PIN };

const RULES: { [Type in PartType]: Record<keyof PartSpecs[Type], Rule> } = {
  led: { pin: required(PIN), activeLow: FLAG },
  button: { pin: required(PIN), activeHigh: FLAG },
  potentiometer: { pin: required(ANALOG_PIN), volts: number(RANGES.potentiometer.volts) },
  servo: { pin: required(PIN) },
  ws2812: { pin: required(PIN), count: required(number([1, 1024], true)) },
  ssd1306: { ...ON_I2C, sck: PIN, tx: PIN, cs: PIN, dc: PIN, reset: PIN, height: oneOf([32, 64]) },
  wire: { from: required(PIN), to: required(PIN) },
  tmp102: { ...ON_I2C, celsius: number(RANGES.tmp102.celsius) },
  bme280: {
    ...ON_I2C,
    celsius: number(RANGES.bme280.celsius),
    pascals: number(RANGES.bme280.pascals),
    humidityPercent: number(RANGES.bme280.humidityPercent),
  },
};

const TYPE = required(oneOf(Object.keys(RULES)));

function readPart(given: unknown, where: string): PartSpec {
  const options = Object(given) as { type?: unknown };
  const type = readValue(options.type, TYPE, `${where}.type`) as PartType;
  const part = readObject(options, { type: TYPE, name: text(40), ...RULES[type] }, `${where}.`);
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
