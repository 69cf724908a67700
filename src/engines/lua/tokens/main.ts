// purslane-tokens.lua: prints the token database of Lua source files, and runs none of them.

import { tokenHash } from "../../../core/token-hash.ts";
import { parametersOf } from "../format.ts";
import { DROPPED_TEXT, LEVELS, logText } from "../log-text.ts";
import { lua } from "../stdlib.ts";
import { findCalls, type Call } from "./calls.ts";

interface File {
  read(what: "a"): string | undefined;
  write(text: string): File | undefined;
  flush(): File | undefined;
  close(): void;
}

type Chunk = () => string;

/** A call as the last argument passes on all of its results: here, a value or nil and the cause. */
declare const table: { pack<Value>(this: void, results: Value): [Value, string] };
declare const io: { open(this: void, path: string, mode: "rb"): File | undefined } & Streams;
declare const os: { exit(this: void, code: number): never };
declare const utf8: { len(this: void, text: string): number | undefined };
declare const arg: readonly string[];
declare function load(this: void, source: string, name: string, mode: "t"): Chunk | undefined;
type Streams = Record<"stdout" | "stderr", File>;

const { format, gsub, match } = lua.string;

function report(message: string): void {
  const printable = gsub(message, "%c", "?");
  io.stderr.write(`${printable}\n`);
}

function fail(message: string): never {
  report(message);
  os.exit(1);
}

function readSource(path: string): string {
  const [file, openError] = table.pack(io.open(path, "rb"));
  if (file === undefined) fail(openError);
  const [content, readError] = table.pack(file.read("a"));
  file.close();
  if (content === undefined) fail(`${path}: ${readError}`);

  const first = lua.string.byte(content, 1);
  if (first === 0xff || first === 0xfe) fail(`${path}: this is UTF-16; Lua reads only UTF-8`);
  // Like `loadfile`, pass over a byte-order mark and a #! line.
  const unmarked = gsub(content, `^${lua.string.char(0xef, 0xbb, 0xbf)}`, "");
  const source = gsub(unmarked, "^#[^\n]*", "");
  const [chunk, syntaxError] = table.pack(load(source, `@${path}`, "t"));
  if (chunk === undefined)
    fail(`${match(syntaxError, "^attempt") ? `${path}: ` : ""}${syntaxError}`);
  return source;
}

/** Lua reads the literal itself, so its escapes and line ends are those that the firmware sees. */
function valueOf(literal: string): string {
  return (load(`return ${literal}`, "=literal", "t") as Chunk)();
}

function findProblem(call: Call, text: string): string | undefined {
  const characters = utf8.len(text);
  if (characters === undefined) return "its text is not UTF-8";
  const parameters = call.name === "tokenHash" ? [] : parametersOf(text);
  return typeof parameters === "string" ? parameters : undefined;
}

/** Another object may have methods of the same names, so a call that fails is only a warning. */
function textsOf(path: string, call: Call): string[] {
  const text = call.literal === undefined ? undefined : valueOf(call.literal);
  const problem = text === undefined ? "its text is not a string literal" : findProblem(call, text);
  if (text === undefined || problem !== undefined) {
    report(`${path}:${call.line}: warning: no token for this call of ${call.name}: ${problem}`);
    return [];
  }
  if (LEVELS.indexOf(call.name) < 0) return [text];
  return [logText(text, call.name, false), logText(text, call.name, true), DROPPED_TEXT];
}

function main(paths: readonly string[]): void {
  if (paths.length === 0 || paths[0] === "--help" || paths[0] === "-h") {
    report("usage: lua5.4 purslane-tokens.lua FILE.lua... > tokens.csv");
    os.exit(paths.length === 0 ? 2 : 0);
  }
  const seen: Record<string, boolean> = {};
  const rows: string[] = [];
  for (const path of paths) {
    for (const call of findCalls(readSource(path))) {
      for (const text of textsOf(path, call)) {
        if (seen[text]) continue;
        seen[text] = true;
        const quoted = gsub(text, '"', '""');
        rows.push(`${format("%08x", tokenHash(text))},          ,"","${quoted}"\n`);
      }
    }
  }
  lua.table.sort(rows);
  const [written, cause] = table.pack(io.stdout.write(lua.table.concat(rows)));
  const [flushed, flushCause] = table.pack(io.stdout.flush());
  if (!written || !flushed) fail(`cannot write the database: ${written ? flushCause : cause}`);
}

main(arg);
