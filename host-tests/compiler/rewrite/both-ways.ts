// Runs a program in Node as it is written, and as the build rewrites it.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { runInNewContext } from "node:vm";
import { compile } from "../../../src/compiler/compile.ts";
import { resolveSettings } from "../../../src/compiler/settings.ts";
import { scratchFolder } from "../../support/scratch.ts";

async function outputOf(script: string) {
  const out: unknown[] = [];
  await runInNewContext(`"use strict"; (async () => {${script}\n})()`, { out });
  return out.map(String);
}

/** Through tsx, as a project's host tests run. */
async function runAsWritten(entry: string) {
  const out: unknown[] = [];
  Object.assign(globalThis, { out });
  await import(pathToFileURL(entry).href);
  return out.map(String);
}

/** The program leaves its results in the global `out`. */
export async function runBothWays(files: Record<string, string>) {
  const entry = join(
    scratchFolder({ "package.json": '{ "type": "module" }', ...files }),
    "main.ts",
  );
  const expected = await runAsWritten(entry);
  const compiled = await compile(resolveSettings({ entry }), { bindings: {}, prelude: [] });
  return { expected, actual: await outputOf(compiled.code), compiled };
}
