// The flags of every command that opens a serial port.
import { InvalidArgumentError, type Command } from "commander";
import { SETTINGS_FILE, storedSettings } from "../compiler/settings.ts";
import { DEFAULT_BAUD_RATE } from "../host/serial/serial-link.ts";

export interface PortOptions {
  port?: string;
  baud: number;
}

function parseBaudRate(text: string): number {
  if (!/^[1-9]\d{1,7}$/.test(text)) throw new InvalidArgumentError("Give a rate such as 115200.");
  return Number(text);
}

export function addPortOptions(command: Command): Command {
  return command
    .option("-p, --port <path>", "serial port (default: the only USB serial port)")
    .option(
      "--baud <rate>",
      `baud rate; overrides ${SETTINGS_FILE}`,
      parseBaudRate,
      DEFAULT_BAUD_RATE,
    )
    .hook("preAction", () => {
      if (command.getOptionValueSource("baud") !== "default") return;
      command.setOptionValueWithSource("baud", storedSettings(".").baudRate, "config");
    });
}
