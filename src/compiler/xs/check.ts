// Of all that the bundler lets through, XS's parser refuses only some regular expressions.

import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import ts from "typescript";
import { parseScript, walk } from "../syntax.ts";
import { compileScript } from "./bytecode.ts";
import type { ScriptMap } from "./script-map.ts";
import { engineSource } from "./source.ts";

/** A script that has none is spared the parser, which has to be fetched and built once. */
export async function checkPatterns(script: string, map: ScriptMap): Promise<void> {
  let hasPattern = false;
  walk(
    parseScript("script.js", script),
    (node) => !(hasPattern ||= ts.isRegularExpressionLiteral(node)),
  );
  if (!hasPattern) return;
  const workFolder = await mkdtemp(join(tmpdir(), "purslane-check-"));
  try {
    await compileScript(await engineSource(), script, map, workFolder);
  } finally {
    await rm(workFolder, { recursive: true, force: true });
  }
}
