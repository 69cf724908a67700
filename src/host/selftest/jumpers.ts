// The wires that the selftest asks for, in the order of src/selftest/CHIP.ts.
import type { BoardInfo, Chip, Pin } from "../../boards/catalog.ts";
import { blockOn } from "../../formats/board-pins.ts";
import { chipOf } from "../../formats/boards.ts";

export interface Jumper {
  readonly ends: readonly [Pin, Pin];
  readonly suites: readonly string[];
  /** The UART that its suites take, or the other pins that they drive. */
  readonly takes: readonly Pin[];
}

const SERIAL = ["uart", "idle line", "sys_io"];
const LINES = ["digital_io", "analog", "pwm", "spi"];

const JUMPERS: Record<Chip, readonly Jumper[]> = {
  rp2040: [
    { ends: [8, 9], suites: SERIAL, takes: ["uart1"] },
    { ends: [27, 28], suites: LINES, takes: [26, 10, 11, 12, 13] },
  ],
  stm32f4: [
    { ends: ["PB6", "PB7"], suites: SERIAL, takes: ["usart1"] },
    { ends: ["PA2", "PA3"], suites: SERIAL, takes: ["usart2"] },
    { ends: ["PA7", "PA6"], suites: LINES, takes: ["PA5", "PB0", "PB12", "PB13", "PB14", "PB15"] },
  ],
};

export function pinName(pin: Pin): string {
  return typeof pin === "number" ? `GP${pin}` : pin;
}

/** Each of the chip's, and whether to use it: not if the console is in its way, or another serves. */
export function jumpersFor(
  board: BoardInfo,
  hasUartConsole: boolean,
): (Jumper & { isWanted: boolean })[] {
  const chip = chipOf(board);
  const pins = hasUartConsole ? board.wiring?.console : undefined;
  const taken: Pin[] = pins ? [pins.tx, pins.rx, blockOn(chip, "console", pins)] : [];
  const free = JUMPERS[chip].filter(
    ({ ends, takes }) => ![...ends, ...takes].some((each) => taken.includes(each)),
  );
  return JUMPERS[chip].map((jumper) => ({
    ...jumper,
    isWanted: free.find(({ suites }) => suites === jumper.suites) === jumper,
  }));
}
