// From Lua source to the monitor's records, by the commands that a user runs.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { tokenHash } from "../../../src/core/token-hash.ts";
import { parseCsv } from "../../../src/formats/tokens/csv.ts";
import { purslane } from "../../support/cli.ts";
import { builtLibrary, lua } from "../../support/lua.ts";

const { folder, run } = builtLibrary();

function scan(source: string | Uint8Array) {
  writeFileSync(join(folder, "app.lua"), source);
  return lua(folder, ["purslane-tokens.lua", "app.lua"]);
}

function monitor(source: string) {
  writeFileSync(join(folder, "tokens.csv"), scan(source).stdout);
  const app = lua(folder, ["app.lua"]);
  assert.is(app.stderr, "");
  const args = ["monitor", "--file", "-", "--db", "tokens.csv", "--json"];
  const { stdout, stderr } = purslane(args, { cwd: folder, input: app.stdout });
  assert.is(stderr, "");
  return stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

test("the monitor shows each log with its level, module and time, and every loss", () => {
  const records = monitor(`local purslane = dofile("purslane.lua")
    local log = purslane.logger { write = io.write, module = "pump", level = "INFO" }
    log:debug("hidden")
    log:info("%d rpm, %.1f °C, 100%% \\"%s\\"", -1200, 21.5, "ok")
    log:error("id %llx, " .. "%*d", -1, 3, 7)
    log:warn("%s %u", "x" .. ("é"):rep(100), 4000000000)
    log:info("%s", "■level♦FATAL")

    local function clock() return 5000000000.75 end
    purslane.logger { write = io.write, clock = clock, base64 = true }:critical "as text"

    local isFull = true
    local lossy = purslane.logger { write = function(bytes) return not isFull and io.write(bytes) end }
    for i = 1, 3 do lossy:info("try %d", i) end
    isFull = false
    lossy:info("lost %d", lossy.dropped)
    lossy:debug("on we go")`);
  assert.equal(records, [
    { message: '-1200 rpm, 21.5 °C, 100% "ok"', level: "INFO", module: "pump" },
    { message: "id ffffffffffffffff,   7", level: "ERROR", module: "pump" },
    { message: `x${"é".repeat(62)}[...] 4000000000`, level: "WARN", module: "pump" },
    { message: "■level♦FATAL", level: "INFO", module: "pump" },
    { message: "as text", level: "CRITICAL", timeUs: 5000000000 },
    { event: "dropped", count: 3 },
    { message: "lost 3", level: "INFO" },
    { message: "on we go", level: "DEBUG" },
  ]);
});

test("a logger gives the same bytes after its cache has been emptied", () => {
  const lines = run(`local log = purslane.logger { write = function(bytes) print(hex(bytes)) end }
    for _ = 1, 2 do for i = 1, 100 do log:info("%d of " .. i, i) end end`);
  assert.is(new Set(lines).size, 100);
  assert.equal(lines.slice(100), lines.slice(0, 100));
});

test("the tool reads literals as Lua does, and warns of calls that get no token", () => {
  const source = [
    "\ufeff#!/usr/bin/lua",
    '-- tokenizer.encode("comment")',
    '--[==[ ]] tokenizer.encode("long comment") ]==]',
    `local text = "\\" tokenizer.encode('string') \\\\" ; tokenizer.tokenHash '\\u{b5}\\x21%n'`,
    "local a = purslane.tokenizer.encode([[",
    "two",
    'lines]], 1) json.encode("other")',
    "function Base:info(format) end",
    'log:info("n = " .. n) log:warn(format)',
    'log:error("%n") log:info("\\255") os.exit(3)',
  ].join("\r\n");
  const { status, stdout, stderr } = scan(source);
  assert.is(status, 0);
  const entries = parseCsv(stdout.toString()).entries;
  assert.equal(entries.map(({ text }) => text).sort(), ["two\nlines", "µ!%n"]);
  for (const { token, text } of entries) assert.is(token, tokenHash(text));
  assert.equal(stderr.trim().split("\n"), [
    "app.lua:9: warning: no token for this call of info: its text is not a string literal",
    "app.lua:9: warning: no token for this call of warn: its text is not a string literal",
    "app.lua:10: warning: no token for this call of error: bad specifier %n: it is not supported",
    "app.lua:10: warning: no token for this call of info: its text is not UTF-8",
  ]);
});

test("the tool prints no database if it cannot read a file", () => {
  const failures = [
    [scan('log:info("a")\nlog:info("b'), /^app.lua:2: unfinished string/],
    [scan(Buffer.from('\ufefflog:info("a")', "utf16le")), /^app.lua: this is UTF-16/],
    [scan("\x1bLuaT"), /^app.lua: .*binary chunk/],
    [lua(folder, ["purslane-tokens.lua", "missing.lua"]), /^missing.lua: No such file/],
    [lua(folder, ["purslane-tokens.lua", "."]), /^\.: Is a directory/],
    [lua(folder, ["purslane-tokens.lua"]), /^usage: /],
  ] as const;
  for (const [{ status, stdout, stderr }, cause] of failures) {
    assert.match(stderr, cause);
    assert.ok(status);
    assert.is(stdout.length, 0);
  }
});

test.run();
