import { execFileSync } from "node:child_process";
import { join } from "node:path";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { TokenDatabase } from "../../../src/formats/tokens/database.ts";
import { Detokenizer } from "../../../src/host/tokens/detokenizer.ts";
import { argumentKinds, parseFormat } from "../../../src/formats/tokens/format.ts";
import { formatEncoded, formatValues } from "../../../src/host/tokens/printf.ts";
import { fromHex, toHex } from "../../support/bytes.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { readVectors, testWithShared } from "../../support/shared.ts";
import { messageOf, SEEDED } from "../../support/tokens.ts";

/** Formats by the general path and by both fast ones, which must agree. */
function format(text, args, showErrors = false) {
  const bytes = fromHex(args);
  const { pieces, ok } = formatEncoded(parseFormat(text), bytes, 0, bytes.length, showErrors);
  const database = new TokenDatabase([{ token: 1, domain: "", text }]);
  const detokenizer = new Detokenizer(database, { showErrors });
  const general = { text: detokenizer.detokenizeText(pieces.join("")), ok };
  const fast = detokenizer.detokenize(messageOf(1, args));
  const log = detokenizer.decodeLog(
    Uint8Array.from([9, ...messageOf(1, args), 1, 2, 3, 4]),
    1,
    5 + bytes.length,
  );
  assert.equal({ text: fast.text, ok: fast.ok }, general);
  assert.equal({ text: log.message, ok: log.ok }, general);
  if (log.printable) assert.match(log.message, /^[ -~]*$/);
  return general;
}

test("parses literals, specifiers and what they consume", () => {
  const [literal, specifier, percent, stray] = parseFormat("a%-*.3llx%%%y");
  assert.equal([literal, percent.conversion, stray], ["a", "%", "%y"]);
  const expected = { flags: "-", width: "*", precision: 3, length: "ll", conversion: "x" };
  assert.equal(specifier, { text: "%-*.3llx", ...expected, problem: undefined });
  assert.equal(argumentKinds(specifier), ["int32", "int64"]);
  assert.equal(argumentKinds(percent), []);
  assert.match(parseFormat("%#d")[0].problem, '"#" flag');
});

test("formats each kind of value", () => {
  for (const [text, args, expected] of [
    ["%d %u %x", "010101", "-1 4294967295 ffffffff"],
    ["%lld %llu", "ffffffffffffffffff0101", "-9223372036854775808 18446744073709551615"],
    ["%lld", "ffffffffffff7f", "-281474976710656"],
    ["%hhd %#06x %#o", "80021410", "-128 0x000a 010"],
    ["%.0f %.0f %.2f", "00002040000060400000003e", "2 4 0.12"],
    ["%f %e %g", "000000800000807fcdcccc3d", "-0.000000 inf 0.1"],
    ["%a", "0000c03f", "0x1.8p+0"],
    ["%-4s|%.1s|%s", "03c2b04304f09f9880826162", "°C  |😀|ab[...]"],
    ["%c %p %-12p|", "80d80ffa16fa16", "😀 0x000005BD 0x000005BD  |"],
    ["%*d|%.*s", "0702108161", "1   |a[...]"],
  ]) {
    assert.equal(format(text, args), { text: expected, ok: true });
  }
});

test("a failed conversion stays, or is described", () => {
  assert.equal(format("%d %s %d", "0202fffe04"), { text: "1 %s %d", ok: false });
  assert.is(
    format("%s %d%%", "02fffe04", true).text,
    "<[%s ERROR ('\\xff\\xfe')]> <[%d SKIPPED (2)]>%",
  );
  assert.is(format("%n %f", "0000803f", true).text, "<[%n ERROR]> <[%f SKIPPED (1.0)]>");
  assert.is(format("%f%x", "01", true).text, "<[%f MISSING]><[%x SKIPPED (4294967295)]>");
  assert.is(format("%s", "03270aff", true).text, `<[%s ERROR ("'\\n\\xff")]>`);
  assert.equal(format("%d", "0202"), { text: "1", ok: false });
});

test("width and precision are refused past the limit", () => {
  assert.is(format("%1024d", "02").text.length, 1024);
  assert.equal(format("%1025d", "02"), { text: "%1025d", ok: false });
  assert.equal(format("%.999999999f", "0000803f"), { text: "%.999999999f", ok: false });
  assert.equal(format("%*d", "ffffffff0f02"), { text: "%*d", ok: false });
  assert.equal(format("%.*s", "feffffff0f0161"), { text: "a", ok: true });
});

test("JavaScript values print as if a device had sent them", () => {
  const values = [2 ** 31, -1, 2n ** 63n, true, 0.1, "x", 3, 7];
  const expected = "-2147483648 ffffffff 9223372036854775808 1 0.1000000015 x   7 %d";
  assert.is(formatValues("%d %x %llu %d %.10f %s %*d %d", values), expected);
});

const specifiers = (conversions, flags, lengths) =>
  fc
    .tuple(
      fc.subarray([...flags]).map((chosen) => chosen.join("")),
      fc.constantFrom("", "", "1", "9", "24"),
      fc.oneof(
        fc.constantFrom("", ".", ".1", ".2", ".3", ".60", ".160"),
        fc.nat(14).map((n) => `.${n}`),
      ),
      fc.constantFrom(...lengths),
      fc.constantFrom(...conversions),
    )
    .map((pieces) => `%${pieces.join("")}`);

const C_PRINTF = `
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(void) {
  char line[200];
  while (fgets(line, sizeof line, stdin)) {
    char *format = strtok(line, "|"), *value = strtok(0, "|");
    if (strpbrk(format, "fFeEgGaA")) printf(format, strtod(value, 0));
    else if (strstr(format, "ll")) printf(format, strtoll(value, 0, 10));
    else printf(format, (int)strtoll(value, 0, 10));
    puts("");
  }
}`;

test("numbers print as the C library prints them", () => {
  const ties = fc
    .tuple(fc.integer({ min: -99999, max: 99999 }), fc.nat(12))
    .map(([n, k]) => n / 2 ** k);
  const floats = fc.oneof(
    fc.float({ noNaN: true }),
    ties,
    fc.float({ min: 1, max: 1e6, noNaN: true }),
  );
  const integers = fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(-300n, 300n));
  const lengths = ["", "hh", "h", "ll"];
  const cases = fc.sample(
    fc.oneof(
      fc.tuple(specifiers("fFeEgG", "+- 0", [""]), floats),
      // C libraries disagree on %#g when rounding gains a digit, and on how %a rounds.
      fc.tuple(specifiers("fe", "#", [""]), floats),
      fc.tuple(specifiers("diu", "+- 0", lengths), integers),
      fc.tuple(specifiers("oxX", "+- #0", lengths), integers),
    ),
    { ...SEEDED, numRuns: 20000 },
  );
  const cwd = scratchFolder({ "printf.c": C_PRINTF });
  execFileSync("cc", ["-w", "-o", "printf", "printf.c"], { cwd });
  const input = cases
    .map(([text, value]) => `${text}|${Object.is(value, -0) ? "-0" : value}\n`)
    .join("");
  const expected = execFileSync(join(cwd, "printf"), {
    input,
    encoding: "utf8",
    maxBuffer: 1 << 24,
  }).split("\n");
  cases.forEach(([text, value], i) =>
    assert.is(formatValues(text, [value]), expected[i], `${text} of ${value}`),
  );
});

test("the fast and general paths agree on any format and any bytes", () => {
  const piece = fc.oneof(
    specifiers("csdioxXufFeEaAgGnp%", "+- #0", ["", "", "h", "ll"]),
    fc.constantFrom(
      "%d",
      "%u",
      "%llu",
      "%s",
      "%.2f",
      "%f",
      "%c",
      "%*.*s",
      "%*d",
      "%%",
      "%",
      "é",
      "$",
      "\n",
    ),
  );
  const bytes = fc.array(fc.oneof(fc.nat(255), fc.nat(4)), { maxLength: 16 });
  fc.assert(
    fc.property(
      fc.array(piece, { maxLength: 3 }),
      bytes,
      fc.boolean(),
      (pieces, args, showErrors) => {
        format(pieces.join(""), toHex(Uint8Array.from(args)), showErrors);
      },
    ),
    { ...SEEDED, numRuns: 5000 },
  );
});

testWithShared(test)("Pigweed's printf vectors", () => {
  const { cases, pythonRaises } = readVectors("detokenize");
  for (const { format: text, args, text: python, ok, errors, c, cHex } of cases) {
    const followsPython = !ok || /%[^a-zA-Z]*l?[scp]/.test(text) || (c ?? cHex) === undefined;
    // Pigweed's Python puts a left-aligned pointer's zeros before its "0x".
    const expected = followsPython ? python.replace(/\[(0+)0x/, "[0x$1") : c;
    assert.equal(format(text, args), { text: expected, ok }, `${text} ${args}`);
    assert.is(format(text, args, true).text, errors ?? expected, `${text} ${args}`);
  }
  for (const { group, format: text, args } of pythonRaises) {
    assert.is(format(text, args, true).ok, group === "truncated");
  }
});

test.run();
