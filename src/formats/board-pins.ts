// Which block serves a board's console or I2C bus, by its pins. Each is named as its factory is.
import { UserError } from "../base/errors.ts";
import type { Chip, Pin } from "../boards/catalog.ts";

type Blocks = Readonly<Record<string, Readonly<Record<string, readonly Pin[]>>>>;

export const BLOCKS: Readonly<Record<Chip, Record<"console" | "i2c", Blocks>>> = {
  rp2040: {
    console: {
      uart0: { tx: [0, 12, 16, 28], rx: [1, 13, 17, 29] },
      uart1: { tx: [4, 8, 20, 24], rx: [5, 9, 21, 25] },
    },
    i2c: {
      i2c0: { sda: [0, 4, 8, 12, 16, 20, 24, 28], scl: [1, 5, 9, 13, 17, 21, 25, 29] },
      i2c1: { sda: [2, 6, 10, 14, 18, 22, 26], scl: [3, 7, 11, 15, 19, 23, 27] },
    },
  },
  stm32f4: {
    console: {
      usart1: { tx: ["PA9", "PB6"], rx: ["PA10", "PB7"] },
      usart2: { tx: ["PA2", "PD5"], rx: ["PA3", "PD6"] },
      usart6: { tx: ["PC6"], rx: ["PC7"] },
    },
    i2c: {
      i2c1: { sda: ["PB7", "PB9"], scl: ["PB6", "PB8"] },
      i2c2: { sda: ["PB11"], scl: ["PB10"] },
      i2c3: { sda: ["PC9"], scl: ["PA8"] },
    },
  },
};

/** @throws UserError with the pins that would serve. */
export function blockOn(
  chip: Chip,
  use: "console" | "i2c",
  pins: Readonly<Record<string, Pin>>,
  where = "",
): string {
  const blocks = Object.entries(BLOCKS[chip][use]);
  const found = blocks.find(([, signals]) =>
    Object.entries(signals).every(([signal, choices]) => choices.includes(pins[signal])),
  );
  if (found) return found[0];
  const options = blocks.map(([name, signals]) => {
    const lists = Object.entries(signals).map(
      ([signal, choices]) => `${signal} on ${choices.join(", ")}`,
    );
    return `${name.toUpperCase()} has ${lists.join(" and ")}`;
  });
  throw new UserError(`${where}${use} must be on the pins of one block: ${options.join("; ")}`);
}
