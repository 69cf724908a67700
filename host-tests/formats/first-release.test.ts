// Every file in first-release/ but purslane.json, which it read, was written by commit 90c088d, from
// a program that logs, overflows its queue and throws. Users still have such files: never regenerate
// them. run.jsonl is what that commit's monitor made of run.cap.
import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";
import { addToDatabaseFile, loadDatabases } from "purslane/databases";
import { formatBinary, formatCsv } from "purslane/detokenizer";
import { test } from "uvu";
import { storedSettings } from "../../src/compiler/settings.ts";
import { purslane } from "../support/cli.ts";
import { scratchFolder } from "../support/scratch.ts";
import { databaseOf } from "../support/tokens.ts";

function oldProject() {
  const folder = scratchFolder();
  cpSync(fileURLToPath(new URL("first-release", import.meta.url)), folder, { recursive: true });
  const path = (name: string) => join(folder, name);
  const read = (name: string) => readFileSync(path(name));
  writeFileSync(path("firmware.debug.json"), gunzipSync(read("firmware.debug.json.gz")));
  return { folder, path, read };
}

test("its databases open whole, and are written again byte for byte", () => {
  const { path, read } = oldProject();
  const csv = read("tokens.csv").toString();
  assert.equal(formatCsv(loadDatabases([path("tokens.csv")])), csv);
  assert.equal(formatCsv(loadDatabases([path("tokens")])), csv);
  const binary = loadDatabases([path("tokens.bin")]);
  assert.deepEqual(binary.lookup(0x9d0f4606), [
    {
      token: 0x9d0f4606,
      domain: "",
      text: 'an old string, "quoted"\nover two lines',
      removed: "2026-04-16",
    },
  ]);
  assert.equal(binary.size, 28);
  assert.deepEqual(
    Buffer.from(formatBinary(loadDatabases([path("tokens.csv")]))),
    read("tokens.bin"),
  );

  for (const name of ["tokens.csv", "tokens.bin", "tokens"]) {
    addToDatabaseFile(path(name), databaseOf("new"));
    assert.equal(loadDatabases([path(name)]).size, 29, name);
  }
});

test("its capture decodes as it did, with the lines of its debug information", () => {
  const { folder, read } = oldProject();
  const { stdout, stderr } = purslane(["monitor", "--file", "run.cap", "--json"], { cwd: folder });
  const records = (text: string) =>
    text
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line));
  assert.equal(stderr, "");
  assert.deepEqual(records(stdout), records(read("run.jsonl").toString()));
  assert.match(records(stdout).at(-1).message, /at overflow \(src\/main.ts:8\)/);
});

test("its purslane.json, with every setting that it had, means the same", () => {
  const { folder, path, read } = oldProject();
  const { entry, tokenDatabase, ...others } = JSON.parse(read("purslane.json").toString());
  const settings = storedSettings(folder);
  assert.deepEqual(settings, {
    ...settings,
    ...others,
    entry: path(entry),
    tokenDatabase: path(tokenDatabase),
  });
});

test.run();
