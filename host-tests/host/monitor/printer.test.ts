import { Writable } from "node:stream";
import { stripVTControlCharacters } from "node:util";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { LineFormat } from "../../../src/host/monitor/lines.ts";
import { Printer } from "../../../src/host/monitor/printer.ts";
import { colorsFor } from "../../../src/base/terminal.ts";

delete process.env.FORCE_COLOR;

function printed(records, options = {}) {
  let text = "";
  const output = new Writable({ write: (chunk, _, done) => void ((text += chunk), done()) });
  const printer = new Printer(options, output);
  for (const record of records) printer.print(record);
  printer.flush();
  return text;
}

const tick = { message: "tick", level: "INFO", module: "main", file: "a.ts", line: 3, timeUs: 5 };

test("lines show what is known", () => {
  assert.fixture(
    printed([
      tick,
      { message: "bare" },
      { message: "boom\r\nat f\n", level: "FATAL", timeUs: 12_345_678, fields: { zone: "n" } },
      { event: "text", text: "loader v2" },
      { event: "dropped", count: 1 },
      { event: "damaged-frame", reason: "corrupt", length: 70, bytes: "0303" },
      { event: "unknown-token", token: "000000ff", bytes: "ff000000", base64: "$/wAAAA==" },
      { event: "bootsel", timeUs: 7 },
    ]),
    `   0.000005 INFO  main: tick  a.ts:3
bare
  12.345678 FATAL boom  zone=n
    at f
loader v2
-- 1 log dropped
-- damaged frame, 70 bytes: 0303...
-- unknown token 000000ff: $/wAAAA== (ff000000)
-- rebooted to BOOTSEL
`,
  );
});

test("colours add nothing but colour", () => {
  const line = new LineFormat(colorsFor({ isTTY: true }, {})).format(tick);
  assert.match(line, "\x1b[32mINFO");
  assert.is(`${stripVTControlCharacters(line)}\n`, printed([tick]));
});

test("no part of a record can send a control sequence or forge a line", () => {
  const evil = "\x1b]0;x\x07\x9b2J\u202e\r\n-- forged";
  const records = [
    { message: evil, module: evil, file: evil, fields: { key: evil } },
    { event: "text", text: evil },
    { event: "dropped", count: 2, reason: evil },
    { event: "connected", port: evil },
  ];
  const [text, json] = [printed(records), printed(records, { json: true })];
  for (const output of [text, json]) {
    assert.not.match(output, /[^\n -~]/);
    assert.not.match(output, /^-- forged/m);
  }
  assert.equal(json.trimEnd().split("\n").map(JSON.parse), records);
});

test("filters hide logs and text, but no crash, damage or loss", () => {
  const records = [
    { message: "a", level: "DEBUG", module: "radio" },
    { message: "b", level: "WARN", module: "sensor" },
    { message: "c" },
    { event: "text", text: "d" },
    { message: "e", level: "FATAL" },
    { event: "dropped", count: 1 },
  ];
  const shown = (filter) => printed(records, filter).match(/\b[a-e]$|dropped/gm);
  assert.equal(shown({ level: "INFO" }), ["b", "c", "d", "e", "dropped"]);
  assert.equal(shown({ module: ["radio"] }), ["a", "e", "dropped"]);
  assert.equal(shown({ grep: /[ad]/ }), ["a", "d", "e", "dropped"]);
  assert.equal(shown({ exclude: /[ade]/ }), ["b", "c", "e", "dropped"]);
});

test("a stalled reader costs bounded memory, and every record is shown or counted", async () => {
  const chunks = [];
  let resume;
  const output = new Writable({
    write(chunk, _, done) {
      chunks.push(chunk);
      if (resume) done();
      else resume = done;
    },
  });
  const printer = new Printer({ json: true }, output);
  for (let i = 0; i < 3000; i++) printer.print({ message: "x".repeat(10_000) });
  assert.ok(output.writableLength < 17 * 1024 * 1024);
  const drained = new Promise((resolve) => output.once("drain", resolve));
  resume();
  await drained;
  const records = Buffer.concat(chunks).toString().trimEnd().split("\n").map(JSON.parse);
  const loss = records.pop();
  assert.is(loss.event, "dropped");
  assert.is(records.length + loss.count, 3000);
});

test.run();
