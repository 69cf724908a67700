import { execFile, execFileSync } from "node:child_process";
import { constants, existsSync, openSync, readdirSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { Command } from "commander";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { register } from "../../src/cli/db.ts";
import { formatCsv } from "../../src/formats/tokens/csv.ts";
import { TokenDatabase } from "../../src/formats/tokens/database.ts";
import { PURSLANE, purslane } from "../support/cli.ts";
import { scratchFolder } from "../support/scratch.ts";
import { readVectors, sharedPath, testWithShared } from "../support/shared.ts";
import { databaseOf, entryOf, tokenOf } from "../support/tokens.ts";

const csvOf = (...texts) => formatCsv(databaseOf(...texts));

test("a database lives through create, add, mark_removed, report and purge", () => {
  const cwd = scratchFolder({
    "v1.json": '["old", "kept", "secret"]',
    "v2.csv": csvOf("kept", "new"),
  });
  const db = (command) => purslane(["db", ...command.split(" ")], { cwd });
  assert.match(db("create -d db.csv -e ^sec v1.json").stderr, "Wrote 2 entries");
  assert.match(db("add -d db.csv v2.csv").stderr, "Added 1 entry");
  assert.match(db("mark_removed -d db.csv --date 2024-04-16 v2.csv").stderr, "Marked 1 of 3");
  const marked = new TokenDatabase([
    entryOf("old", { removed: "2024-04-16" }),
    ...databaseOf("kept", "new"),
  ]);
  assert.is(db("create -d - db.csv").stdout, formatCsv(marked));
  const summary = {
    present_entries: 2,
    present_size_bytes: 9,
    total_entries: 3,
    total_size_bytes: 13,
  };
  assert.equal(JSON.parse(db("report db.csv").stdout), {
    "db.csv": { "": { ...summary, collisions: {} } },
  });
  assert.match(db("purge -d db.csv -b today").stderr, "Purged 1 entry");
  assert.is(readFileSync(join(cwd, "db.csv"), "utf8"), csvOf("kept", "new"));
});

test("parallel updates lose no string", async () => {
  const names = ["a", "b", "c", "d"];
  const cwd = scratchFolder({
    "db.csv": "",
    ...Object.fromEntries(names.map((name) => [name, csvOf(name)])),
  });
  const add = (name) =>
    promisify(execFile)(process.execPath, [...PURSLANE, "db", "add", "-d", "db.csv", name], {
      cwd,
    });
  await Promise.all(names.map(add));
  assert.is(readFileSync(join(cwd, "db.csv"), "utf8"), csvOf(...names));
});

test("strings that a spreadsheet took for values are kept, each with a warning", () => {
  const changes = {
    "0042": "42",
    "3-4": "04-Mar",
    "5/6/7": "05.06.2007",
    false: "FALSE",
    "2e5": "2.00E+05",
    "=1/0": "#DIV/0!",
    "1:5": "01:05 AM",
  };
  const row = (token, text) => `${token.toString(16).padStart(8, "0")},,,${text}\n`;
  const sound = row(tokenOf("42"), "42") + row(tokenOf("TRUE") & 0xffffff, "TRUE") + row(1, "9600");
  const saved = Object.entries(changes).map(([before, after]) => row(tokenOf(before), after));
  const cwd = scratchFolder({ "saved.csv": sound + saved.join("") + row(tokenOf("lost"), "") });
  const { stdout, stderr, status } = purslane(["db", "create", "-d", "-", "saved.csv"], { cwd });
  const warnings = [...stderr.matchAll(/saved.csv: line (\d+): "(.*)" does not hash/g)];
  assert.equal(
    warnings.map(([, line, text]) => [Number(line), text]),
    Object.values(changes).map((text, index) => [4 + index, text]),
  );
  assert.match(stderr, /line 11: token \w+ has no string/);
  assert.equal([stdout.split("\n").length - 1, status], [11, 0]);
});

test("a database past the limit, or too large for the heap, is refused with a way out", () => {
  const cwd = scratchFolder({ "huge.csv": "", "large.csv": csvOf("a").repeat(1_000_000) });
  truncateSync(join(cwd, "huge.csv"), 257 * 2 ** 20);
  assert.match(
    purslane(["db", "report", "huge.csv"], { cwd }).stderr,
    /huge.csv: .* at most 256 MB/,
  );
  const env = { ...process.env, NODE_OPTIONS: "--max-old-space-size=100" };
  const { stderr, status } = purslane(["db", "report", "large.csv"], { cwd, env });
  assert.match(stderr, /^purslane: large.csv: .* set NODE_OPTIONS=--max-old-space-size=\d+\n$/);
  assert.is(status, 1);
});

/** Runs a command in this process, which is quick enough for many cases. */
async function runIn(folder, args) {
  const program = new Command();
  register(program);
  const [cwd, { error }] = [process.cwd(), console];
  process.chdir(folder);
  console.error = () => {};
  try {
    await program.parseAsync(["db", ...args], { from: "user" });
  } finally {
    process.chdir(cwd);
    console.error = error;
  }
}

test("a failed command names the cause and changes nothing", async () => {
  const files = {
    "bad.csv": `${csvOf("b")}oops\n`,
    "db.csv": csvOf("a"),
    "empty.csv": "",
    "error.txt": "Invalid token, please log in\n",
    "header.csv": "token,date,domain,string\n",
  };
  const folder = scratchFolder(files);
  for (const [command, cause] of [
    ["create -d db.csv db.csv", /--force/],
    ["create -f -d db.csv bad.csv", /bad.csv: line 2/],
    ["create -f -d db.csv empty.csv header.csv", /db.csv is unchanged/],
    ["create -f -d db.csv *.elf", /db.csv is unchanged/],
    ["create -f -d db.csv error.txt", /error.txt: line 1/],
    ["create -f -d db.csv -i ( db.csv", /not a regular expression/],
    ["create -f -t directory -d db.csv", /not a directory/],
    ["add -d db.csv bad.csv", /bad.csv: line 2/],
    ["add -d typo.csv db.csv", /db create/],
    ["add -d db.csv --discard-temporary HEAD", /directory database/],
    ["mark_removed -d db.csv *.elf", /matches no/],
    ["mark_removed -d db.csv --date 2024-13-01", /not a date/],
    ["mark_removed -d db.csv", /no input was named/],
    ["mark_removed -d db.csv db.csv#absent", /would mark every string removed/],
    ["report *.csv -o db.csv", /also the input/],
    ["add -d . db.csv", /holds other files and no database/],
    ["purge -d bad.csv", /bad.csv: line 2/],
  ]) {
    assert.match(
      String(await runIn(folder, command.split(" ")).catch((error) => error)),
      cause,
      command,
    );
    const after = readdirSync(folder).map((name) => [
      name,
      readFileSync(join(folder, name), "utf8"),
    ]);
    assert.equal(Object.fromEntries(after), files, command);
  }
});

test("creates a directory database", async () => {
  const folder = scratchFolder({ "in.csv": csvOf("a"), "db/stale.pw_tokenizer.csv": csvOf("b") });
  await runIn(folder, "create -f -t directory -d db in.csv".split(" "));
  assert.is(readFileSync(join(folder, "db/database.pw_tokenizer.csv"), "utf8"), csvOf("a"));
  assert.not(existsSync(join(folder, "db/stale.pw_tokenizer.csv")));
});

test("writes into a pipe instead of replacing it", async () => {
  const cwd = scratchFolder({ "in.csv": csvOf("a") });
  execFileSync("mkfifo", ["pipe"], { cwd });
  const pipe = openSync(join(cwd, "pipe"), constants.O_RDONLY | constants.O_NONBLOCK);
  await runIn(cwd, "create -f -d pipe in.csv".split(" "));
  assert.is(readFileSync(pipe, "utf8"), csvOf("a"));
});

const withShared = testWithShared(test);

withShared("Pigweed's command vectors", async () => {
  for (const vector of readVectors("database-commands").cases) {
    const { command, db = "", json = [], result, resultHex, report } = vector;
    const folder = scratchFolder({
      "db.csv": db,
      "in.csv": vector.in ?? "",
      "in.json": JSON.stringify(json),
    });
    await runIn(
      folder,
      report ? [...command, "-o", "out"] : command.map((word) => (word === "-" ? "out" : word)),
    );
    const written = readFileSync(join(folder, existsSync(join(folder, "out")) ? "out" : "db.csv"));
    if (report) assert.equal(JSON.parse(String(written)), report);
    else if (resultHex) assert.is(written.toString("hex"), resultHex);
    else
      assert.is(String(written), vector.json ? withByteHashes(result) : result, command.join(" "));
  }
});

/** Pigweed's Python hashes a JSON string's code points, which no firmware does. */
function withByteHashes(csv) {
  const rehash = (row, rest, text) => tokenOf(text).toString(16).padStart(8, "0") + rest;
  const rows = csv
    .split(/(?<=\n)/)
    .map((row) => row.replace(/^\w{8}(.*,"(.*[^\n -~].*)")/, rehash));
  return rows.sort().join("");
}

withShared("Pigweed's sample ELF, by domain and in a report", () => {
  const cwd = sharedPath("pigweed/sample");
  const elf = "example_binary_with_tokenized_strings.elf";
  const expected = (suffix) => readFileSync(join(cwd, `${elf}.${suffix}`), "utf8");
  assert.is(
    purslane(["db", "create", "-d", "-", `${elf}#`], { cwd }).stdout,
    expected("default-domain.expected.csv"),
  );
  assert.is(purslane(["db", "report", elf], { cwd }).stdout, expected("report.json"));
});

test.run();
