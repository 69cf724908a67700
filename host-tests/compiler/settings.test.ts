import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { resolveSettings } from "../../src/compiler/settings.ts";
import { scratchFolder } from "../support/scratch.ts";

function settingsFrom(json: string | Uint8Array, overrides = {}) {
  const folder = scratchFolder({ "purslane.json": json, "src/main.ts": "" });
  return { folder, ...resolveSettings({ entry: join(folder, "src/main.ts"), ...overrides }) };
}

test("purslane.json is found above the entry, and the command line wins", () => {
  const json = '{ "logLevel": "WARN", "timestamps": false, "tokenDatabase": "db.csv" }';
  const { folder, root, logLevel, timestamps, tokenDatabase, board } = settingsFrom(json, {
    timestamps: true,
  });
  assert.equal(
    [root, logLevel, timestamps, tokenDatabase, board],
    [folder, "warn", true, join(folder, "db.csv"), "pico"],
  );
});

test("it may have a BOM, CRLF or be UTF-16", () => {
  const text = '\ufeff{\r\n "baudRate": 9600\r\n}\r\n';
  for (const encoding of ["utf8", "utf16le"] as const) {
    assert.is(settingsFrom(Buffer.from(text, encoding)).baudRate, 9600);
  }
});

test("a bad setting is refused with the file and the choices", () => {
  assert.throws(
    () => settingsFrom('{ "bord": "pico" }'),
    /purslane\.json: unknown setting "bord".* board/,
  );
  assert.throws(
    () => settingsFrom('{ "logQueueBytes": 1000 }'),
    /logQueueBytes must be one of 1024/,
  );
  assert.throws(() => settingsFrom("[]"), /expected an object/);
  assert.throws(
    () => settingsFrom('{\n"board": "pico",\n}'),
    /purslane\.json: line 3: not valid JSON/,
  );
  assert.throws(() => settingsFrom("{}", { board: "uno" }), /board must be one of .*pico/);
  assert.throws(() => resolveSettings({ entry: "missing.ts" }), /there is no .*missing\.ts/);
});

test.run();
