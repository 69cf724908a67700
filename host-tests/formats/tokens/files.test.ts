import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  addToDatabaseFile,
  loadDatabases,
  ReloadingDetokenizer,
} from "../../../src/api/host/databases.ts";
import { formatBinary, formatCsv, TokenDatabase } from "../../../src/api/host/detokenizer.ts";
import { encodeElfEntries } from "../../../src/formats/tokens/elf-entries.ts";
import { updateDatabaseFile } from "../../../src/formats/tokens/files.ts";
import { filterStrings } from "../../../src/formats/tokens/patterns.ts";
import { buildElf } from "../../support/elf.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { base64Of, databaseOf, entryOf } from "../../support/tokens.ts";

const csvOf = (...texts) => formatCsv(databaseOf(...texts));
const textsOf = (database) => database.entries.map(({ text }) => text).sort();
const textsAt = (...specs) => textsOf(loadDatabases(specs));

test("loads globs and domains", () => {
  const entries = [
    entryOf("a"),
    entryOf("b", { domain: "net" }),
    entryOf("c", { domain: "network" }),
  ];
  const folder = scratchFolder({
    "out/deep/app.elf": buildElf({ ".pw_tokenizer.entries": encodeElfEntries(entries) }),
    "out/notes.txt": "not a database",
    "odd#name.csv": csvOf("d"),
  });
  assert.equal(textsAt(`${folder}/out/**/*`, `${folder}/odd#name.csv`), ["a", "b", "c", "d"]);
  assert.equal(textsAt(`${folder}/out/deep/app.elf#`), ["a"]);
  assert.equal(textsAt(`${folder}/out/*/*.elf#net`), ["b"]);
  assert.equal(textsAt(`${folder}/out/deep/app.elf#net.*`), ["b", "c"]);
  assert.throws(() => textsAt(`${folder}/*.elf`), /matches no/);
  assert.throws(() => textsAt(`${folder}/gone.csv`), /gone.csv: no such file/);
  assert.throws(() => textsAt(`${folder}/out/notes.txt`), /notes.txt: line 1/);
  assert.throws(() => textsAt(`${folder}/out/deep/app.elf#(`), /not a regular expression/);
});

test("adding creates a missing database, and keeps an existing one's format", () => {
  const folder = scratchFolder({ "db.bin": formatBinary(databaseOf("a")) });
  addToDatabaseFile(join(folder, "new/db.csv"), databaseOf("a"));
  assert.is(readFileSync(join(folder, "new/db.csv"), "utf8"), csvOf("a"));
  addToDatabaseFile(
    join(folder, "db.bin"),
    new TokenDatabase([entryOf("a", { domain: "d" }), entryOf("b")]),
  );
  assert.equal(
    readFileSync(join(folder, "db.bin")),
    Buffer.from(formatBinary(databaseOf("a", "b"))),
  );
});

test("a failed update leaves the database as it was", () => {
  const files = {
    "bad.csv": `${csvOf("a")}oops\n`,
    "db.bin": formatBinary(databaseOf("a")),
    "in.json": '["a"]',
  };
  const folder = scratchFolder(files);
  for (const [name, content] of Object.entries(files)) {
    assert.throws(
      () => addToDatabaseFile(join(folder, name), databaseOf("x\0")),
      /line 2|NUL|not updated/,
    );
    assert.equal(readFileSync(join(folder, name)), Buffer.from(content));
  }
  assert.equal(readdirSync(folder), Object.keys(files));
});

test("a directory gains a file of what is new, and collapses when rewritten", () => {
  const old = new TokenDatabase([entryOf("a"), entryOf("back", { removed: "2020-01-01" })]);
  const folder = scratchFolder({ "old.pw_tokenizer.csv": formatCsv(old), README: "kept" });
  for (let i = 0; i < 2; i++) addToDatabaseFile(folder, databaseOf("a", "b", "back"));
  const added = readdirSync(folder).filter((name) => /^\w{32}\./.test(name));
  assert.equal(
    added.map((name) => readFileSync(join(folder, name), "utf8")),
    [csvOf("b", "back")],
  );
  updateDatabaseFile(folder, (database) =>
    database.markRemoved(databaseOf("back"), "2024-01-01").purge(),
  );
  assert.equal(textsAt(folder), ["back"]);
  assert.is(readdirSync(folder).length, 2);
});

test("temporary strings are discarded, and merged ones kept", () => {
  const cwd = scratchFolder({ "db/first.pw_tokenizer.csv": csvOf("released") });
  const db = join(cwd, "db");
  const git = (command) =>
    execFileSync(
      "git",
      `-c user.name=test -c user.email= -c commit.gpgsign=false ${command}`.split(" "),
      { cwd, stdio: "pipe" },
    );
  ["init", "add .", "commit -m first", "branch base"].forEach(git);
  addToDatabaseFile(db, databaseOf("try 1"), "base");
  addToDatabaseFile(db, databaseOf("try 2"), "base");
  assert.equal(textsAt(db), ["released", "try 2"]);
  ["add .", "commit -m second"].forEach(git);
  assert.throws(() => addToDatabaseFile(db, databaseOf("try 3"), "bsae"), /not a commit/);
  addToDatabaseFile(db, databaseOf("try 3"), "base");
  assert.equal(textsAt(db), ["released", "try 3"]);
  addToDatabaseFile(db, databaseOf("next"), "HEAD");
  assert.equal(textsAt(db), ["next", "released", "try 3"]);
});

test("filters take Python's regular expressions", () => {
  const database = databaseOf("Secret a/b", "secret two", "other");
  const filters = {
    include: ["(?i)\\Asecret"],
    exclude: ["two\\Z"],
    replace: ["(?P<x>a)\\/(b)/$1\\2\\g<x>\\g<0>"],
  };
  assert.equal(filterStrings(database, filters).entries, [
    { ...entryOf("Secret a/b"), text: "Secret $1baa/b" },
  ]);
  assert.throws(() => filterStrings(database, { replace: ["a"] }), /search\/replacement/);
  assert.throws(() => filterStrings(database, { replace: ["a/\\1"] }), /no group 1/);
});

test("reloads a changed database, and keeps the old one while it is unreadable", async () => {
  const path = join(scratchFolder({ "db.csv": csvOf("old") }), "db.csv");
  const errors = [];
  const { promise: reloaded, resolve } = deferred();
  const detokenizer = new ReloadingDetokenizer([path], {
    pollMs: 5,
    onReload: resolve,
    onError: (error) => errors.push(error),
  });
  const decode = () => detokenizer.detokenizeText(base64Of("old") + base64Of("new"));
  assert.is(detokenizer.reloadIfChanged(), false);
  rmSync(path);
  assert.equal(
    [detokenizer.reloadIfChanged(), detokenizer.reloadIfChanged(), errors.length],
    [false, false, 1],
  );
  assert.is(decode(), `old${base64Of("new")}`);
  writeFileSync(path, csvOf("new"));
  await reloaded;
  assert.is(decode(), `${base64Of("old")}new`);
  detokenizer.close();
});

/** Its deadline also keeps the process alive, which the detokenizer's timer does not. */
function deferred() {
  let resolve;
  const promise = new Promise((done, fail) => {
    const deadline = setTimeout(() => fail(new Error("no reload")), 30_000);
    resolve = () => done(clearTimeout(deadline));
  });
  return { promise, resolve };
}

test.run();
