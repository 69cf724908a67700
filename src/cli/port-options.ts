// The flags of every command that opens a serial port.
import { InvalidArgumentError, type Command } from "commander";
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
    .option("--baud <rate>", "baud rate", parseBaudRate, DEFAULT_BAUD_RATE);
}
