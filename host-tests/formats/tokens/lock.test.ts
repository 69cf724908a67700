import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { formatCsv } from "../../../src/formats/tokens/csv.ts";
import { TokenDatabase } from "../../../src/formats/tokens/database.ts";
import { addToDatabaseFile, updateDatabaseFile } from "../../../src/formats/tokens/files.ts";
import { PURSLANE } from "../../support/cli.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { databaseOf } from "../../support/tokens.ts";

const csvOf = (...texts) => formatCsv(databaseOf(...texts));
const AN_HOUR_AGO = Date.now() / 1000 - 3600;

function project() {
  const cwd = scratchFolder({ "db.csv": csvOf("old"), "theirs.csv": csvOf("theirs") });
  const path = join(cwd, "db.csv");
  return { cwd, path, lock: `${path}.lock`, stored: () => readFileSync(path, "utf8") };
}

test("a living process keeps its lock, however long it has had it", async () => {
  const { cwd, path, lock, stored } = project();
  let rival;
  updateDatabaseFile(path, (database) => {
    utimesSync(lock, AN_HOUR_AGO, AN_HOUR_AGO);
    const script = '"$@" db add -d db.csv theirs.csv 2> said; echo > done';
    rival = spawn("sh", ["-c", script, "sh", process.execPath, ...PURSLANE], { cwd });
    const wait = "until [ -s said ] || [ -e done ]; do sleep 0.1; done";
    spawnSync("sh", ["-c", wait], { cwd, timeout: 120_000 });
    return TokenDatabase.merge([database, databaseOf("ours")]);
  });
  await once(rival, "close");
  assert.match(readFileSync(join(cwd, "said"), "utf8"), /waiting for another process.*\nAdded 1/);
  assert.equal(stored(), csvOf("old", "ours", "theirs"));
});

test("the lock of a process that was killed is taken over", () => {
  const { path, lock, stored } = project();
  const files = new URL("../../../src/formats/tokens/files.ts", import.meta.url);
  const script = `const { updateDatabaseFile } = await import(${JSON.stringify(files)});
    updateDatabaseFile(${JSON.stringify(path)}, () => process.kill(process.pid, "SIGKILL"));`;
  spawnSync(process.execPath, [
    "--import",
    import.meta.resolve("tsx"),
    "--input-type=module",
    "-e",
    script,
  ]);
  assert.ok(existsSync(lock));
  addToDatabaseFile(path, databaseOf("ours"));

  // One that died before it could name itself.
  mkdirSync(lock);
  utimesSync(lock, AN_HOUR_AGO, AN_HOUR_AGO);
  addToDatabaseFile(path, databaseOf("more"));
  assert.deepEqual([stored(), existsSync(lock)], [csvOf("old", "ours", "more"), false]);
});

test("a process whose lock was removed writes nothing", () => {
  const { path, lock, stored } = project();
  const update = () => (rmSync(lock, { recursive: true }), databaseOf("ours"));
  assert.throws(() => updateDatabaseFile(path, update), /took the lock/);
  assert.equal(stored(), csvOf("old"));
});

test.run();
