// purslane.logger

import { LOG_ADDRESS } from "../../core/hdlc-format.ts";
import { tokenHash } from "../../core/token-hash.ts";
import { CALLER, checkInteger, checkOptions, checkSelf, checkType } from "./checks.ts";
import { parametersOf, type Parameter } from "./format.ts";
import { uiFrame } from "./hdlc.ts";
import { DROPPED_TEXT, LEVELS, logText } from "./log-text.ts";
import { checkArguments, encodeMessage, type Argument } from "./messages.ts";
import { lua } from "./stdlib.ts";
import { prefixedBase64 } from "./tokenizer.ts";

/** For each level. Without a limit, formats that are built at run time would fill the heap. */
const MAX_CACHED_FORMATS = 64;
const OPTION_TYPES = {
  write: "function",
  module: "string",
  level: "string",
  clock: "function",
  base64: "boolean",
};

/** @noSelf */
interface LoggerOptions {
  /** Returns false if it could not take the bytes. */
  write(bytes: string): unknown;
  readonly module?: string;
  readonly level?: string;
  /** Microseconds since boot. */
  clock?(): number;
  readonly base64?: boolean;
}

interface Message {
  readonly token: number;
  readonly parameters: readonly Parameter[];
}

type LogMethod = (self: unknown, format: string, ...values: unknown[]) => void;
type Logger = { dropped: number } & Record<string, LogMethod | number>;

/** Looks up the messages of one level. A string says what is wrong with the format. */
function messageCache(level: string, hasTime: boolean): (format: string) => Message | string {
  let messages: Record<string, Message | undefined> = {};
  let count = 0;
  return (format) => {
    const known = messages[format];
    if (known !== undefined) return known;
    const parameters = parametersOf(format);
    if (typeof parameters === "string") return parameters;
    if (count === MAX_CACHED_FORMATS) {
      messages = {};
      count = 0;
    }
    const message = { token: tokenHash(logText(format, level, hasTime)), parameters };
    messages[format] = message;
    count++;
    return message;
  };
}

/** A function that sends a message and says whether it went. Losses are reported before it. */
function sender(options: LoggerOptions): (token: number, args: Argument[]) => boolean {
  const { write, base64 } = options;
  const droppedToken = tokenHash(DROPPED_TEXT);
  let unreported = 0;
  const send = (token: number, args: Argument[]): boolean => {
    const message = encodeMessage(token, args, { keepsCharactersWhole: true });
    const bytes = base64 === true ? `${prefixedBase64(message)}\n` : uiFrame(LOG_ADDRESS, message);
    return write(bytes) !== false;
  };
  return (token, args) => {
    if (unreported > 0) {
      const count: Argument = { kind: "int32", value: unreported };
      if (send(droppedToken, [count, count])) unreported = 0;
    }
    const isSent = unreported === 0 && send(token, args);
    if (!isSent) unreported++;
    return isSent;
  };
}

export function logger(options: LoggerOptions): Logger {
  checkOptions("logger", options, OPTION_TYPES);
  checkType("logger: write", options.write, "function");
  const { module = "", level: lowest = "debug", clock } = options;
  const lowestRank = LEVELS.indexOf(lowest.toLowerCase());
  if (lowestRank < 0) {
    lua.error(`logger: level must be one of ${LEVELS.join(", ")}, got '${lowest}'`, CALLER);
  }
  const send = sender(options);
  const log: Logger = { dropped: 0 };

  for (let rank = 0; rank < LEVELS.length; rank++) {
    const level = LEVELS[rank];
    const isWanted = rank >= lowestRank;
    const messageFor = messageCache(level, clock !== undefined);
    const method: LogMethod = (self, format, ...values) => {
      checkSelf(level, self, log);
      if (!isWanted) return;
      checkType(`${level}: format`, format, "string");
      const message = messageFor(format);
      if (typeof message === "string") lua.error(`${level}: ${message}`, CALLER);
      const args = checkArguments(level, message.parameters, lua.table.pack(...values));
      args.push({ kind: "string", value: module });
      if (clock !== undefined) {
        const now = clock();
        const whole = typeof now === "number" ? now - (now % 1) : now;
        args.push({ kind: "int64", value: checkInteger(`${level}: the clock's result`, whole) });
      }
      if (!send(message.token, args)) log.dropped++;
    };
    log[level] = method;
  }
  return log;
}
