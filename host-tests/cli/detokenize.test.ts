import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { formatCsv } from "../../src/formats/tokens/csv.ts";
import { PURSLANE, purslane } from "../support/cli.ts";
import { scratchFolder } from "../support/scratch.ts";
import { base64Of, databaseOf, stringArgument } from "../support/tokens.ts";

const log = `${base64Of("n=%d")} ${base64Of("<%s>", stringArgument("\x1b[2J"))}\r\n`;
const cwd = scratchFolder({
  "a.csv": formatCsv(databaseOf("n=%d")),
  "b.csv": formatCsv(databaseOf("<%s>")),
  "log.txt": log,
});
const run = (command, input = "") => purslane(command.split(" "), { cwd, input });

test("filters a file or standard input with several databases", () => {
  assert.is(run("detokenize --db a.csv b.csv log.txt").stdout, "n=%d <\x1b[2J>\r\n");
  assert.is(run("detokenize --db a.csv b.csv", log).stdout, "n=%d <\x1b[2J>\r\n");
  assert.is(run("detokenize --db a.csv --db b.csv -s -o out.txt", log).status, 0);
  assert.is(readFileSync(join(cwd, "out.txt"), "utf8"), "n=<[%d MISSING]> <\x1b[2J>\r\n");
});

test("refuses a missing input, and to write over its input", () => {
  assert.match(run("detokenize --db a.csv gone.txt").stderr, "gone.txt: no such file");
  const { status, stderr } = run("detokenize --db a.csv -o ./log.txt log.txt");
  assert.equal([status, readFileSync(join(cwd, "log.txt"), "utf8")], [1, log]);
  assert.match(stderr, "also the input");
  assert.match(run("detokenize --db *.csv -o b.csv log.txt").stderr, "also the input");
  assert.match(readFileSync(join(cwd, "b.csv"), "utf8"), "<%s>");
});

test("spells out control characters on a terminal", () => {
  const env = { ...process.env, NODE: process.execPath, MAIN: PURSLANE[0] };
  const command = "SYSTEM:$NODE $MAIN detokenize --db b.csv log.txt,pty,rawer";
  const { stdout } = spawnSync("socat", ["-u", command, "-"], {
    cwd,
    env,
    encoding: "utf8",
    timeout: 120_000,
  });
  assert.is(stdout, `${base64Of("n=%d")} <\\x1b[2J>\n`);
});

test("parse-message lists what fits, and goes on after a bad message", () => {
  const { stdout, stderr, status } = run("parse-message --specs %s %d", "no!\r\n\r\n$329JMwA=\r\n");
  assert.is(stdout, '$329JMwA=\n  token 0x33496fdf, argument bytes: 00\n  [%s] ""\n  [%d] 0\n');
  assert.equal([stderr, status], ["purslane: no!: not Base64\n", 2]);
  const json = run("parse-message --hex --json 0100000080");
  const { guesses, ...rest } = JSON.parse(json.stdout);
  assert.equal(rest, { event: "guesses", input: "0100000080", token: "00000001" });
  assert.equal(guesses, [
    { ok: true, arguments: [{ specifier: "%s", text: "[...]", bytes: "80" }] },
  ]);
  assert.is(run("parse-message --hex 01000000ff").status, 1);
});

test.run();
