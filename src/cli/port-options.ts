// The flags of every command that opens a serial port.
import { InvalidArgumentError, Option, type Command } from "commander";
import { SETTINGS_FILE, storedSettings } from "../compiler/settings.ts";
import { DEFAULT_BAUD_RATE } from "../host/serial/serial-link.ts";
import { isTcpPort, TCP_SCHEME } from "../host/serial/tcp-link.ts";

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

/** `--tcp ADDRESS` is another way to write `--port tcp://ADDRESS`. */
export function addTcpOption(command: Command): Command {
  return command
    .addOption(new Option("--tcp <host:port>", "connect over TCP instead").conflicts("port"))
    .hook("preAction", () => {
      const address = command.getOptionValue("tcp") as string | undefined;
      if (address === undefined) return;
      command.setOptionValue("port", isTcpPort(address) ? address : TCP_SCHEME + address);
    });
}
