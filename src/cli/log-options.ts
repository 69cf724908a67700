// The flags of every command that shows a device's logs.
import { InvalidArgumentError, type Command } from "commander";
import { messageOf } from "../base/errors.ts";
import type { LogFilter } from "../host/monitor/filter.ts";
import { LEVELS, type Level } from "../formats/records.ts";

/** `Monitor` (src/host/monitor/monitor.ts) takes these as they are. */
export interface LogOptions extends LogFilter {
  json?: boolean;
  record?: string;
  prefix?: string;
  keys?: boolean;
}

const LEVEL_NAMES = LEVELS.join(", ").toLowerCase();

function parseLevel(text: string): Level {
  const name = text.toUpperCase().replace(/^WARNING$/, "WARN");
  const level = LEVELS.find((candidate) => candidate === name);
  if (!level) throw new InvalidArgumentError(`The levels are ${LEVEL_NAMES}.`);
  return level;
}

function parseModules(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(",").map((name) => name.trim())];
}

function parsePattern(text: string): RegExp {
  try {
    return new RegExp(text, "i");
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

export function addLogOptions(command: Command): Command {
  return command
    .option("--json", "print one JSON object a line")
    .option("--level <level>", `hide logs below this level: ${LEVEL_NAMES}`, parseLevel)
    .option("--module <names>", "show only these modules, separated by commas", parseModules)
    .option("--grep <regex>", "show only the messages that match, in any case", parsePattern)
    .option("--exclude <regex>", "hide the messages that match, in any case", parsePattern)
    .option("--record <file>", "also save the raw bytes, for `purslane monitor --file`");
}

/** For the commands that may meet other firmware than ours. */
export function addPrefixOption(command: Command): Command {
  return command.option("--prefix <character>", "what begins a token in text (default: $)");
}

export function addKeyOptions(command: Command): Command {
  return command
    .option("--keys", "send standard input to the device (default: if this is a terminal)")
    .option("--no-keys", "do not send typed keys to the device");
}
