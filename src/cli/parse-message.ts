import { createInterface } from "node:readline";
import { InvalidArgumentError, type Command } from "commander";
import { UserError } from "../base/errors.ts";
import { toHex } from "../base/hex.ts";
import { safeJson, safeLine, warn } from "../base/terminal.ts";
import { formatToken } from "../formats/tokens/database.ts";
import type { Guess } from "../host/tokens/guess.ts";

interface Options {
  specs?: string[];
  maxArgs?: number;
  showFailures?: boolean;
  hex?: boolean;
  json?: boolean;
}

/** The exit codes of Pigweed's parse_message. */
const NO_FIT = 1;
const BAD_MESSAGE = 2;

export function register(program: Command): void {
  program
    .command("parse-message")
    .description("guess the arguments of a message whose token is unknown")
    .argument("[messages...]", "Base64, with or without $ (default: lines of standard input)")
    .option("--specs <specifiers...>", "the printf specifiers to try (default: %s %d %f)")
    .option("--max-args <count>", "the most arguments to try (default: 8)", parseCount)
    .option("--show-failures", "also show the argument lists that do not fit")
    .option("--hex", "the messages are hex bytes, not Base64")
    .option("--json", "print one JSON object for each message")
    .action(parseMessages);
}

async function parseMessages(messages: string[], options: Options): Promise<void> {
  const { guessArguments } = await import("../host/tokens/guess.ts");
  const { specs: specifiers, maxArgs: maxArguments, showFailures: includeFailures } = options;
  let exitCode = 0;
  for await (const line of messages.length > 0 ? messages : createInterface(process.stdin)) {
    const text = line.trim();
    if (text === "") continue;
    try {
      const message = readMessage(text, options.hex);
      const guesses = guessArguments(message, { specifiers, maxArguments, includeFailures });
      console.log((options.json ? asJson : asText)(text, message, guesses));
      if (!guesses.some(({ ok }) => ok)) exitCode = Math.max(exitCode, NO_FIT);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      warn(`${text.slice(0, 80)}: ${error.message}`);
      exitCode = BAD_MESSAGE;
    }
  }
  process.exitCode = exitCode;
}

function readMessage(text: string, isHex = false): Buffer {
  const encoding = isHex ? "hex" : "base64";
  const digits = isHex
    ? text.replace(/\s/g, "").toLowerCase()
    : text
        .replace(/^\$|={1,2}$/g, "")
        .replaceAll("-", "+")
        .replaceAll("_", "/");
  const message = Buffer.from(digits, encoding);
  // Buffer.from skips what it cannot read.
  if (message.toString(encoding).replaceAll("=", "").length !== digits.length) {
    throw new UserError(isHex ? "not hex bytes" : "not Base64");
  }
  if (message.length < 4) throw new UserError("too short: a message begins with a 4-byte token");
  return message;
}

const tokenOf = (message: Buffer): string => formatToken(message.readUInt32LE());

function asText(text: string, message: Buffer, guesses: Guess[]): string {
  const rows = guesses.map(({ ok, arguments: list }) => {
    const values = list.map(({ specifier, text }) =>
      specifier.endsWith("s") ? `"${text}"` : text,
    );
    const specifiers = list.map(({ specifier }) => specifier).join(" ");
    return `  [${specifiers}] ${values.join(" ")}${ok ? "" : "  (does not fit)"}`.trimEnd();
  });
  if (!guesses.some(({ ok }) => ok))
    rows.push("  nothing fits; try other --specs or more --max-args");
  const args = toHex(message.subarray(4)).replace(/..(?!$)/g, "$& ") || "none";
  return [text, `  token 0x${tokenOf(message)}, argument bytes: ${args}`, ...rows]
    .map(safeLine)
    .join("\n");
}

function asJson(text: string, message: Buffer, guesses: Guess[]): string {
  return safeJson({
    event: "guesses",
    input: text,
    token: tokenOf(message),
    guesses: guesses.map(({ ok, arguments: list }) => ({
      ok,
      arguments: list.map((argument) => ({ ...argument, bytes: toHex(argument.bytes) })),
    })),
  });
}

function parseCount(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}
