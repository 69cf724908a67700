import { join } from "node:path";
import * as assert from "uvu/assert";
import { findBoard } from "../../src/formats/boards.ts";
import { compile } from "../../src/compiler/compile.ts";
import { formatProblems } from "../../src/compiler/problems.ts";
import { resolveSettings, type Settings } from "../../src/compiler/settings.ts";
import { backend } from "../../src/compiler/xs/backend.ts";
import { scratchFolder } from "./scratch.ts";

/** The build for the Pico as far as the script and the C, which needs no toolchain. */
export function compileSource(
  source: string | Record<string, string | Uint8Array>,
  settings: Partial<Settings> = {},
) {
  const folder = scratchFolder(typeof source === "string" ? { "main.ts": source } : source);
  return compile(
    resolveSettings({ entry: join(folder, "main.ts"), ...settings }),
    backend.profile(findBoard(settings.board ?? "pico")),
  );
}

function assertMarked(source: string, mark: string, message: string) {
  const reported = [...message.matchAll(/main\.ts:(\d+):\d+: (.*)/g)];
  const expected = source.split("\n").map((line) => line.split(`// ${mark}: `)[1]);
  for (const [, line, text] of reported) {
    assert.ok(expected[line - 1], `line ${line} gets an unexpected ${mark}: ${text}`);
  }
  expected.forEach((pattern, i) => {
    const isReported = reported.some(
      ([, line, text]) => Number(line) === i + 1 && text.match(pattern!),
    );
    assert.ok(!pattern || isReported, `line ${i + 1} should give /${pattern}/ in:\n${message}`);
  });
}

/** Checks that the build fails on just the lines that end in `// error: PATTERN`. */
export async function assertRefused(source: string, settings: Partial<Settings> = {}) {
  const message = await compileSource(source, settings).then(
    () => assert.unreachable("the build succeeded"),
    (error) => error.message,
  );
  assertMarked(source, "error", message);
}

/** Checks that the build succeeds, and warns of just the lines that end in `// warning: PATTERN`. */
export async function assertWarned(source: string, settings: Partial<Settings> = {}) {
  const { warnings } = await compileSource(source, settings);
  assertMarked(source, "warning", formatProblems(warnings));
}
