// The module that stands in for boards/current.ts, written from a board's file.

import type { BoardInfo, BoardWiring, Chip, Stm32f4Parts } from "../boards/catalog.ts";
import { blockOn } from "../formats/board-pins.ts";
import { chipOf } from "../formats/boards.ts";
import type { Settings } from "./settings.ts";

const DEBOUNCE_MS = 20;
const CORE_MHZ = {
  stm32f401: "Stm32f401",
  stm32f405: "Stm32f405",
  stm32f407: "Stm32f405",
  stm32f411: "Stm32f411",
};

/** Where each chip's drivers are, under drivers/CHIP. */
const DRIVERS = {
  rp2040: {
    lines: "digital-io",
    uart: "uart",
    uartClass: ["Rp2040Uart", "uart"],
    i2c: "i2c",
    watchdog: "Rp2040Watchdog",
  },
  stm32f4: {
    lines: "gpio",
    uart: "ports",
    uartClass: ["Stm32Usart", "usart"],
    i2c: "ports",
    watchdog: "IndependentWatchdog",
  },
};

const literal = JSON.stringify;

/** Collects the imports of the names that the text uses. */
class Imports {
  private readonly lines = new Set<string>();

  constructor(private readonly chip: Chip) {}

  from(file: string, name: string): string {
    this.lines.add(`import { ${name} } from "../${file}.ts";\n`);
    return name.replace("type ", "");
  }

  driver(file: string, name: string): string {
    return this.from(`drivers/${this.chip}/${file}`, name);
  }

  toString(): string {
    return [...this.lines].join("");
  }
}

/** The type is the driver's class, so that native code calls it directly. */
function consoleOf(use: Imports, chip: Chip, pins: BoardWiring["console"], isUsb: boolean): string {
  if (isUsb) {
    return `${use.driver("usb/console", "type UsbConsole")} = ${use.driver("usb/console", "consoleOnUsb")}()`;
  }
  const {
    uart,
    uartClass: [name, file],
  } = DRIVERS[chip];
  return `${use.driver(file, `type ${name}`)} = ${use.driver(uart, blockOn(chip, "console", pins))}({
  tx: ${literal(pins.tx)},
  rx: ${literal(pins.rx)},
  baudRate: ${use.from("core/settings", "CONSOLE_BAUD_RATE")},
  receiveBufferBytes: ${use.from("io/console", "CONSOLE_RECEIVE_BYTES")},
  transmitBufferBytes: ${use.from("core/settings", "LOG_QUEUE_BYTES")},
})`;
}

function membersOf(
  use: Imports,
  name: string,
  chip: Chip,
  { led, button, i2c }: BoardWiring,
): string[] {
  const drivers = DRIVERS[chip];
  const line = (
    factory: string,
    pin: unknown,
    isActiveLow: boolean | undefined,
    ...more: string[]
  ): string => {
    const polarity = isActiveLow
      ? [`polarity: ${use.from("io/digital-io/digital-io", "Polarity")}.ActiveLow`]
      : [];
    const options = [...polarity, ...more];
    return `${use.driver(drivers.lines, factory)}(${literal(pin)}${options.length ? `, { ${options.join(", ")} }` : ""})`;
  };
  const pull = (isDown: boolean | undefined): string =>
    `pull: ${use.from("io/digital-io/digital-io", "Pull")}.${isDown ? "Down" : "Up"}`;
  const members = {
    name: literal(name),
    led: led && line("digitalOut", led.pin, led.activeLow),
    button:
      button &&
      line(
        "digitalInInterrupt",
        button.pin,
        !button.activeHigh,
        pull(button.activeHigh),
        `debounceMs: ${DEBOUNCE_MS}`,
      ),
    uart: "consoleUart",
    sysIo: `new ${use.from("io/sys-io", "UartSysIo")}(consoleUart)`,
    i2c:
      i2c &&
      `${use.driver(drivers.i2c, blockOn(chip, "i2c", i2c))}({ sda: ${literal(i2c.sda)}, scl: ${literal(i2c.scl)} })`,
    watchdog: `new ${use.driver("watchdog", drivers.watchdog)}()`,
  };
  return Object.entries(members).map(([key, value]) =>
    value
      ? `${key}: ${value}`
      : `get ${key}(): never { throw new Error(${literal(missingMember(name, key))}); }`,
  );
}

function missingMember(boardName: string, member: string): string {
  return `the ${boardName} board has no ${member}; give it one in a board file, or make a driver on a pin`;
}

function rp2040Hooks(use: Imports): string {
  return `/** @native */
export function startChip(): void {
  ${use.driver("start-up", "startRp2040")}();
}

/** @native */
export function resetChip(): void {
  ${use.driver("reboot", "resetRp2040")}();
}

export const canRebootToBootloader: boolean = true;

export function rebootToBootloader(): ${use.from("core/status", "type Status")} {
  return ${use.driver("reboot", "rebootToBootsel")}();
}`;
}

function stm32f4Hooks(
  use: Imports,
  { part, crystalMhz, externalClock, holdHigh }: Stm32f4Parts,
): string {
  const core = `${use.driver("chip", "CoreMhz")}.${CORE_MHZ[part]}`;
  const oscillator = `${use.driver("chip", "Oscillator")}.${externalClock ? "ExternalClock" : "Crystal"}`;
  const steps = [
    `${use.driver("chip", "startStm32f4")}(${core}, ${crystalMhz * 1e6}, ${oscillator});`,
  ];
  if (holdHigh) {
    const pin = `${use.driver("pins", "pinNumber")}(${literal(holdHigh)})`;
    steps.push(
      `${use.driver("pins", "makeOutput")}(${pin}, ${use.driver("registers/gpio", "PinPull")}.None, true);`,
    );
  }
  return `export { canRebootToBootloader, rebootToBootloader, resetChip } from "../drivers/stm32f4/chip.ts";

${use.driver("rcc", "declareCrystal")}(${crystalMhz * 1e6});

/** @native */
export function startChip(): void {
  ${steps.join("\n  ")}
}`;
}

export function boardSource(
  board: BoardInfo,
  wiring: BoardWiring,
  console: Settings["console"],
): string {
  const chip = chipOf(board);
  const use = new Imports(chip);
  const body = `${board.stm32f4 ? stm32f4Hooks(use, board.stm32f4) : rp2040Hooks(use)}

export const consoleUart: ${consoleOf(use, chip, wiring.console, console === "usb")};

export const board: ${use.from("boards/board", "type Board")} = {
  ${membersOf(use, board.name, chip, wiring).join(",\n  ")},
};
`;
  return `${use}\n${body}`;
}
