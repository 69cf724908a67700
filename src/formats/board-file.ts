// A board's JSON file, whether ours or a project's.
import { UserError } from "../base/errors.ts";
import type {
  BoardInfo,
  BoardWiring,
  Chip,
  Pin,
  Rp2040Parts,
  Stm32f4Parts,
} from "../boards/catalog.ts";
import { blockOn } from "./board-pins.ts";
import {
  FLAG,
  GPIO,
  number,
  object,
  oneOf,
  readObject,
  readValue,
  required,
  text,
  type Rule,
  type Rules,
} from "./rules.ts";

const KB = 1024;
const FLASH_ORIGINS = { rp2040: 0x10000000, stm32f4: 0x08000000 };
const RAM_ORIGIN = 0x20000000;
/** In KB. The F405's 64 KB of core-coupled memory is not used, and small F401s have 64. */
const RAM = { rp2040: 264, stm32f401: 96, stm32f405: 128, stm32f407: 128, stm32f411: 128 };

const STM32_PIN: Rule = {
  expected: 'a pin such as "PA5"',
  read: (value) =>
    typeof value === "string" && /^P[A-E](1[0-5]|\d)$/i.test(value)
      ? value.toUpperCase()
      : undefined,
};

function commonRules(pin: Rule): Rules {
  return {
    description: text(500),
    chip: required(oneOf(Object.keys(RAM))),
    console: required(object({ tx: required(pin), rx: required(pin) })),
    led: object({ pin: required(pin), activeLow: FLAG }),
    button: object({ pin: required(pin), activeHigh: FLAG }),
    i2c: object({ sda: required(pin), scl: required(pin) }),
  };
}

const RULES: Record<Chip, Rules> = {
  rp2040: {
    ...commonRules(GPIO),
    // Those in the oscillator's range from which both PLLs get their rates exactly.
    crystalMhz: oneOf([5, 6, 10, 12, 15]),
    crystalStartupMs: number([1, 250], true),
    flashKb: required(oneOf([512, 1024, 2048, 4096, 8192, 16384])),
    flashDivider: oneOf([2, 4, 6, 8]),
  },
  stm32f4: {
    ...commonRules(STM32_PIN),
    crystalMhz: required(number([4, 26], true)),
    externalClock: FLAG,
    flashKb: required(number([128, 1024], true)),
    ramKb: number([64, 128], true),
    holdHigh: STM32_PIN,
    flashWith: oneOf(["probe", "dfu"]),
  },
};

interface BoardFile extends BoardWiring, Partial<Rp2040Parts>, Pick<BoardInfo, "flashWith"> {
  readonly flashKb: number;
  readonly ramKb?: number;
  readonly externalClock?: boolean;
  readonly holdHigh?: string;
}

function checkPins(
  chip: Chip,
  { console, led, button, i2c, holdHigh }: BoardFile,
  where: string,
): void {
  blockOn(chip, "console", console, where);
  if (i2c) blockOn(chip, "i2c", i2c, where);
  const uses: [string, Pin | undefined][] = [
    ["console.tx", console.tx],
    ["console.rx", console.rx],
    ["led", led?.pin],
    ["button", button?.pin],
    ["i2c.sda", i2c?.sda],
    ["i2c.scl", i2c?.scl],
    ["holdHigh", holdHigh],
  ];
  for (const [use, pin] of uses) {
    const [first] = uses.filter(([, other]) => other === pin)[0];
    if (pin !== undefined && first !== use) {
      throw new UserError(`${where}${first} and ${use} are both on pin ${pin}`);
    }
  }
}

/** @param where begins each error, as in `board.json: `. */
export function readBoard(name: string, given: object, where: string): BoardInfo {
  const spelled = (given as { chip?: unknown }).chip;
  const part = readValue(spelled, RULES.rp2040.chip, `${where}chip`) as keyof typeof RAM;
  const chip: Chip = part === "rp2040" ? part : "stm32f4";
  const file = readObject(given, RULES[chip], where) as unknown as BoardFile;
  checkPins(chip, file, where);
  const { console, led, button, i2c, flashKb, ramKb = RAM[part], flashWith } = file;
  if (ramKb > RAM[part])
    throw new UserError(`${where}an ${part} has ${RAM[part]} KB of RAM at most`);
  const board: BoardInfo = {
    name,
    chip,
    flash: { origin: FLASH_ORIGINS[chip], bytes: flashKb * KB },
    ram: { origin: RAM_ORIGIN, bytes: ramKb * KB },
    wiring: { console, led, button, i2c },
    engines: ["xs"],
    flashWith,
  };
  if (part === "rp2040") return { ...board, rp2040: file, emulator: "rp2040js" };

  const { crystalMhz, externalClock, holdHigh } = file;
  const stm32f4 = { part, crystalMhz, externalClock, holdHigh } as Stm32f4Parts;
  // QEMU has an F405, whose first serial port is USART1.
  const fitsQemu = /40[57]/.test(part) && blockOn(chip, "console", console) === "usart1";
  return { ...board, stm32f4, emulator: fitsQemu ? "qemu" : undefined };
}
