import { existsSync, readFileSync, symlinkSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { PACKAGE_ROOT } from "../../src/base/package-root.ts";
import { check } from "../../src/compiler/check.ts";
import { createProject } from "../../src/host/new-project.ts";
import { purslane } from "../support/cli.ts";
import { scratchFolder } from "../support/scratch.ts";

const DROPS_PROMISE = 'import { sleep } from "purslane/time";\nsleep(1);\n';

function newProject(files: Record<string, string>) {
  const folder = scratchFolder();
  createProject(folder);
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(PACKAGE_ROOT, join(folder, "node_modules/purslane"), "junction");
  symlinkSync(
    join(PACKAGE_ROOT, "node_modules/@types"),
    join(folder, "node_modules/@types"),
    "junction",
  );
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

test("check lists errors and warnings as the project's VS Code task reads them, and needs no tools", () => {
  const cwd = newProject({
    "src/main.ts": `${DROPS_PROMISE}import { board } from "purslane/board";\n  board.led.enable();`,
  });
  const { status, stdout } = purslane(["check"], { cwd, env: { PATH: "" } });
  const [{ problemMatcher }] = JSON.parse(
    readFileSync(join(cwd, ".vscode/tasks.json"), "utf8"),
  ).tasks;
  const matches = stdout
    .trimEnd()
    .split("\n")
    .map((line) => new RegExp(problemMatcher.pattern.regexp).exec(line)?.slice(1, 5));
  const main = join("src", "main.ts");
  assert.equal([status, ...matches], [1, [main, "2", "1", "warning"], [main, "4", "3", "error"]]);

  writeFileSync(join(cwd, main), DROPS_PROMISE);
  const warned = purslane(["check", "--json"], { cwd, env: { PATH: "" } });
  const { message, ...place } = JSON.parse(warned.stdout);
  assert.equal(
    [warned.status, place],
    [0, { file: main, line: 2, column: 1, severity: "warning" }],
  );
  assert.match(message, "promise");
  assert.not(existsSync(join(cwd, "build")) || existsSync(join(cwd, "tokens.csv")));
});

test("check finds what only the engine would refuse, and faults that have no place", async () => {
  const entry = join(
    scratchFolder({ "main.ts": "\nconsole.log(/\\p{Script=Greek}/u.test(''));" }),
    "main.ts",
  );
  const [{ file, line, severity }] = await check({ entry });
  assert.equal([file, line, severity], [entry, 2, "error"]);
  assert.match(
    (await check({ entry, board: "espruino-pico", engine: "espruino" }))[0].message,
    "regular expressions",
  );
  assert.match((await check({ entry, board: "abacus" }))[0].message, "abacus");
});

test("in a new project, the editor gives firmware the device's types and tests Node's", () => {
  const folder = newProject({
    "src/main.ts": `export const timer: number = setTimeout(() => console.log(new TextEncoder()), 1);
      // @ts-expect-error
      process.exit(); console.table([]);`,
    "src/timer.ts": "export const timer: number = setInterval(() => {}, 1);",
    "test/own.test.ts": `import { readFileSync } from "node:fs";
      import { timer } from "../src/timer.ts";
      setTimeout(() => console.table(readFileSync(process.argv[timer])), 1).unref();`,
  });
  for (const file of ["src/main.ts", "test/own.test.ts"].map((name) => join(folder, name))) {
    // As an editor finds it.
    const config = ts.findConfigFile(file, ts.sys.fileExists)!;
    const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => assert.unreachable() };
    const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(config, {}, host)!;
    const program = ts.createProgram(
      fileNames.filter((name) => !name.includes("blink")),
      options,
    );
    assert.ok(program.getSourceFile(file));
    assert.equal(
      ts.getPreEmitDiagnostics(program).map(({ messageText }) => messageText),
      [],
    );
  }
});

test.run();
