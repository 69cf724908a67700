import assert from "node:assert/strict";
import fc from "fast-check";
import { test } from "uvu";
import { parseJson, scanJson } from "../../src/base/json.ts";

test("each fault has its line and what was expected", () => {
  for (const [text, message] of [
    ['{\n  "a": 1,\n}', /^line 3: .*expected a name in double quotes, but found }$/],
    ["[\r\n1\r\n2]", /^line 3: .*expected a comma or \], but found 2\]$/],
    ['{\n// note\n"a": 1}', /^line 2: .*found \/\/ note$/],
    ['\n["C:\\Users"]', /^line 2: .*expected an escape/],
    ['["a",\n"b\n]', /^line 2: .*closing quote, but found the end of the line$/],
    ['{"a":\n[1,\n\n', /^line 2: .*expected a value, but found the end of the text$/],
    ["{}\n{}", /^line 2: .*expected the end/],
  ]) {
    assert.throws(() => parseJson(text), { name: "UserError", message });
  }
  assert.deepEqual(parseJson('\ufeff{"a": []}'), { a: [] });
});

test("the scanner refuses just what JSON.parse does", () => {
  const fails = (parse, text) => {
    try {
      parse(text);
      return false;
    } catch {
      return true;
    }
  };
  const stray = fc.constantFrom("", ...'{}[],:"\\ \n0-.eu');
  const agree = (json: string, at: number, cut: number, inserted: string) => {
    at %= json.length;
    const text = json.slice(0, at) + inserted + json.slice(at + cut);
    assert.equal(fails(scanJson, text), fails(JSON.parse, text), text);
  };
  fc.assert(fc.property(fc.json(), fc.nat(), fc.nat(1), stray, agree), { seed: 5, numRuns: 2000 });
});

test.run();
