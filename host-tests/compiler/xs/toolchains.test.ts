// Builds on machines that lack a tool, or have a broken one.
import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { UserError } from "../../../src/base/errors.ts";
import { cacheRoot } from "../../../src/compiler/xs/cache.ts";
import { parserProgram, runParser } from "../../../src/compiler/xs/parser.ts";
import { engineSource } from "../../../src/compiler/xs/source.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { linkScript } from "./bare-image.ts";
import { LANGUAGE_CASES } from "./language-cases.ts";

const pathOf = (tool) =>
  execFileSync("sh", ["-c", `command -v ${tool}`], { encoding: "utf8" }).trim();

/** Runs `work` with only `real` tools and the shell scripts in `fake` on the PATH. */
async function withTools(real: string[], fake: Record<string, string>, work) {
  const scripts = Object.entries(fake).map(([name, body]) => [name, `#!/bin/sh\n${body}\n`]);
  const folder = scratchFolder(Object.fromEntries(scripts));
  for (const [name] of scripts) chmodSync(join(folder, name), 0o755);
  for (const tool of real) symlinkSync(pathOf(tool), join(folder, tool));
  const saved = { PATH: process.env.PATH, PURSLANE_CACHE: cacheRoot() };
  process.env.PATH = folder;
  try {
    return await work();
  } catch (error) {
    return error;
  } finally {
    Object.assign(process.env, saved);
  }
}

const BROKEN = "echo 'no developer tools were found' >&2; exit 1";

test("without a working C compiler, the parser runs as WebAssembly to the same effect", async () => {
  const source = await engineSource();
  const wasm = await withTools(["node", "npm", "sh"], { cc: BROKEN }, () => {
    process.env.PURSLANE_CACHE = join(cacheRoot(), "without-cc");
    return parserProgram(source);
  });
  assert.match(String(wasm), /\.wasm$/);

  const numbers = "[2147483647, 2147483648, 4294967296, 1e21, 5e-324, 0.1, 2n ** 64n, 'é😀']";
  const script = [...Object.values(LANGUAGE_CASES), numbers].map((text) => `{${text}}`).join("\n");
  const outputOf = async (program, text) =>
    readFileSync(await runParser(program, text, scratchFolder()), "utf8");
  const expected = await outputOf(await parserProgram(source), script);
  assert.ok(expected.includes(Buffer.from(Float64Array.of(2 ** 31).buffer).toString("hex")));
  assert.is(await outputOf(wasm, script), expected);
  for (const mistake of ["let a, a;", "a = ;", "/(/;"]) {
    assert.match(await outputOf(wasm, `\n\n${mistake}`).catch((error) => error.output), /^3: \S/);
  }
});

test("with neither a C compiler nor the registry, the message gives both ways out", async () => {
  const source = await engineSource();
  const error = await withTools([], { npm: "echo offline >&2; exit 1" }, () => {
    process.env.PURSLANE_CACHE = scratchFolder();
    return parserProgram(source);
  });
  assert.instance(error, UserError);
  assert.match(error.message, /@yowasp\/clang.*offline.*apt install gcc/s);
});

test("an Arm compiler without newlib gets the line that installs it", async () => {
  const error = await withTools([], { "arm-none-eabi-gcc": "echo libc.a" }, () => linkScript(""));
  assert.instance(error, UserError);
  assert.match(error.message, /has no C library.*libnewlib-arm-none-eabi/s);
});

test("a tool that fails is reported in its own words, as the user's to mend", async () => {
  const error = await withTools([], { "arm-none-eabi-gcc": BROKEN }, () => linkScript(""));
  assert.instance(error, UserError);
  assert.match(error.message, /arm-none-eabi-gcc failed:\nno developer tools/);
});

test.run();
