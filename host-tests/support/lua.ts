import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { buildLua } from "../../src/compiler/lua/build.ts";
import { scratchFolder } from "./scratch.ts";

/** A Lua string literal for these bytes. */
export const luaString = (bytes: string | Uint8Array) =>
  `"${Buffer.from(bytes).toString("hex").replace(/../g, "\\x$&")}"`;

export const luaHex = (hex: string) => luaString(Buffer.from(hex, "hex"));

/** Modulo 2^64, as Lua reads hexadecimal. */
export const luaInteger = (value: bigint | number | string) =>
  `0x${BigInt.asUintN(64, BigInt(value)).toString(16)}`;

export function luaFloat(value: number) {
  const bytes = Buffer.alloc(8);
  bytes.writeDoubleLE(value);
  return `(string.unpack("<d", ${luaString(bytes)}))`;
}

/** Runs lua5.4 in `folder`, where `require` also looks. */
export function lua(folder: string, args: string[], input?: string) {
  const options = { cwd: folder, input, timeout: 300_000, maxBuffer: 1 << 28 };
  const { error, status, stdout, stderr } = spawnSync("lua5.4", ["-E", ...args], options);
  if (error) throw error;
  return { status, stdout, stderr: stderr.toString() };
}

/** The lines that `script` prints. It can use `hex(bytes)`. */
export function luaLines(folder: string, script: string) {
  const hex = `local function hex(s) return (s:gsub(".", function(c) return ("%02x"):format(c:byte()) end)) end`;
  const { status, stdout, stderr } = lua(folder, ["-"], `${hex} ${script}`);
  if (status !== 0) throw new Error(stderr);
  return stdout.toString().split("\n").slice(0, -1);
}

/** A folder that holds what `make lua` builds, and ways to run Lua there with `purslane` loaded. */
export function builtLibrary() {
  const folder = join(scratchFolder(), "lua");
  buildLua(folder);
  const load = `local purslane = require("purslane") local hdlc, tokenizer = purslane.hdlc, purslane.tokenizer`;
  const run = (script: string) => luaLines(folder, `${load} ${script}`);
  const evaluate = (expressions: string[]) =>
    run(expressions.map((each) => `print(${each})`).join("\n"));
  return { folder, run, evaluate };
}
