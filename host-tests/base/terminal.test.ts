import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { colorsFor, safeJson, safeLine, safeText } from "../../src/base/terminal.ts";

const DANGEROUS = /[^\P{Cc}\t\n]|\p{Bidi_Control}|\p{Zl}|\p{Zp}/u;
const EVERY_CHARACTER = Array.from({ length: 0xd800 }, (_, i) => String.fromCharCode(i)).join("");

test("control sequences are spelled out", () => {
  assert.is(safeText("\x1b[2Ja\rb\x9b1m\u202ec"), "\\x1b[2Ja\\x0db\\x9b1m\\u202ec");
  assert.is(safeLine("a\nb"), "a\\x0ab");
  assert.not.match(safeText(EVERY_CHARACTER), DANGEROUS);
});

test("ordinary text is left alone", () => {
  assert.is(safeText("größe\t温度 👩‍🔧\n"), "größe\t温度 👩‍🔧\n");
});

test("JSON holds no control character and parses to the same value", () => {
  assert.not.match(safeJson(EVERY_CHARACTER), DANGEROUS);
  assert.is(JSON.parse(safeJson(EVERY_CHARACTER)), EVERY_CHARACTER);
  fc.assert(
    fc.property(fc.string({ unit: "binary" }), (text) => JSON.parse(safeJson(text)) === text),
    { seed: 1 },
  );
});

test("only a terminal gets colours, unless the environment decides", () => {
  const coloured = (isTTY, env) => colorsFor({ isTTY }, env).isColorSupported;
  assert.is(coloured(true, {}), true);
  assert.is(coloured(false, { CI: "1" }), false);
  assert.is(coloured(true, { NO_COLOR: "1" }), false);
  assert.is(coloured(true, { TERM: "dumb" }), false);
  assert.is(coloured(false, { FORCE_COLOR: "1" }), true);
  assert.is(coloured(true, { FORCE_COLOR: "0" }), false);
});

test.run();
