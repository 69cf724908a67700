import { readFileSync } from "node:fs";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  formatBinary,
  formatCsv,
  parseDatabase,
  TokenDatabase,
} from "../../../src/api/host/detokenizer.ts";
import { UserError } from "../../../src/base/errors.ts";
import { encodeElfEntries } from "../../../src/formats/tokens/elf-entries.ts";
import { buildArchive, buildElf } from "../../support/elf.ts";
import { sharedPath, testWithShared } from "../../support/shared.ts";
import { damaged, databaseOf, entryOf, SEEDED } from "../../support/tokens.ts";

const database = new TokenDatabase([
  { token: 0x1234, domain: "", text: " zeros lead", removed: "2024-04-16" },
  { token: 1, domain: "pump::Mode", text: "two\nlines", removed: "2023-02-01" },
  ...databaseOf('■msg♦"%s"; ok, 5 µs', "LF\n", "CRLF\r\n", "both\r\n\n"),
]);
const csv = formatCsv(database);
const readsAs = (content, expected = database) =>
  assert.is(formatCsv(parseDatabase(content)), formatCsv(expected));
const utf16 = (text) => Buffer.from(text, "utf16le");
const withDates = (first, second) => csv.replace("2024-04-16", first).replace("2023-02-01", second);

for (const [name, content] of Object.entries({
  "a BOM": Buffer.from(`\ufeff${csv}`),
  "a BOM, read as text": `\ufeff${csv}`,
  "UTF-16LE": utf16(`\ufeff${csv}`),
  "UTF-16BE": utf16(`\ufeff${csv}`).swap16(),
  "UTF-16 without a BOM": utf16(csv),
  "CRLF between rows": csv.replaceAll('"\n', '"\r\n'),
  "CRLF everywhere": csv.replace(/\r?\n/g, "\r\n"),
  "CRLF and no last line end": csv.replace(/\r?\n/g, "\r\n").trimEnd(),
  "a CR before every LF": csv.replaceAll("\n", "\r\n"),
  "LF everywhere": csv.replaceAll("\r\n", "\n"),
  "spaces around a string": csv.replace('"■', '" ■').replace('µs"', 'µs "'),
  "no-break spaces": csv.replace("ok, 5 µs", "ok,\xa05\xa0µs"),
  "upper-case hex": csv.replace(/^\w{8},/gm, (token) => token.toUpperCase()),
  "leading zeros lost": csv.replace("00001234", "1234"),
  "trimmed dates": csv.replaceAll(" ".repeat(10), ""),
  "US dates": withDates("4/16/2024", "2/1/2023"),
  "British dates": withDates("16/04/2024", "01/02/2023"),
  "German dates": withDates("16.04.2024", "01.02.2023"),
  "month names": withDates("16-Apr-24", '"February 1, 2023"'),
  "times of day": withDates("2024-04-16 00:00:00", "2023/2/1 12:00 AM"),
  "blank rows": `\n,,,\n${csv}  \n,,,\n\n`,
  "a header": `Token,Removal date,Domain,String\n${csv}`,
  semicolons: csv.replace(/^(\w{8}),(.{10}),("[^"]*"),/gm, "$1;$2;$3;"),
  "a sep= line": `sep=,\n${csv}`,
  "an empty last column": csv.replaceAll('"\n', '",\n'),
})) {
  test(`reads a CSV saved with ${name}`, () => readsAs(content));
}

test("reads three columns, padded or not, and columns that a header reorders", () => {
  const expected = databaseOf("a, b");
  const token = formatCsv(expected).slice(0, 8);
  for (const row of [
    `${token},,"a, b"`,
    `${token},,"a, b",`,
    `${token},,a, b`,
    `string,token\n"a, b",${token}`,
  ]) {
    readsAs(row, expected);
  }
  readsAs("", databaseOf());
  assert.equal(parseDatabase("1, , Mode, kOn").entries, [
    { token: 1, domain: "Mode", text: "kOn" },
  ]);
});

test("refuses a row that it cannot be sure of, with its line and the cause", () => {
  const good = '00000001,,"","two\r\nlines"\r\n\r\n';
  for (const [row, cause] of [
    ['1.20E+04,,"","x"', /spreadsheet turned the token/],
    ['123456789,,"","x"', /not a token/],
    ["token,date,domain,string", /not a token/],
    ['00000002,01/02/2024,"","x"', /day or its month first/],
    ['00000002,2024-02-30,"","x"', /not a date/],
    ["00000002,", /has 2 cells/],
    ['00000002,,"","x",y', /has 5 cells/],
    ['00000002,,"","x', /never closed/],
    ['00000002,,"dom"', /cut short/],
    ['00000002,,"","a"b"', /closing quote/],
    ["00000002,,,#NAME?", /formula/],
    ["00000002,,,?msg?hello", /code page/],
    ["00000002,,,5 \xb5s", /not UTF-8/],
    ["<<<<<<< HEAD", /merge conflict/],
  ]) {
    const parse = () => parseDatabase(Buffer.from(good + row, "latin1"));
    assert.throws(parse, cause, row);
    assert.throws(parse, /^line 4: /, row);
  }
});

test("merges to the later date, and sorts by code point", () => {
  const [a, b] = [
    { token: 1, domain: "", text: "\u{10000}" },
    { token: 1, domain: "", text: "\ue000" },
  ];
  const dated = (entry, removed) => ({ ...entry, removed });
  assert.equal(new TokenDatabase([dated(a, "2020-01-01"), a, b, dated(b, "2020-01-01")]).entries, [
    b,
    a,
  ]);
  assert.equal(new TokenDatabase([dated(a, "2021-01-01"), dated(a, "2020-01-01")]).entries, [
    dated(a, "2021-01-01"),
  ]);
});

test("any database survives CSV, and binary but for domains", () => {
  const text = fc.string({
    unit: fc.oneof(
      fc.constantFrom(...'",;\r\n\t \0\ufeff'),
      fc.string({ unit: "binary", maxLength: 1 }),
    ),
  });
  const entry = fc.record({
    token: fc.nat(2 ** 32 - 1),
    domain: fc.constantFrom("", "a::b"),
    text,
    removed: fc.constantFrom(undefined, "0001-01-01", "2024-02-29"),
  });
  fc.assert(
    fc.property(fc.array(entry), (entries) => {
      const original = new TokenDatabase(entries);
      assert.equal(parseDatabase(Buffer.from(formatCsv(original))).entries, original.entries);
      const storable = original.filter(({ domain, text }) => domain === "" && !text.includes("\0"));
      assert.equal(parseDatabase(formatBinary(storable)).entries, storable.entries);
    }),
    { ...SEEDED, numRuns: 1500 },
  );
  assert.throws(() => formatBinary(databaseOf("a\0b")), /NUL/);
});

test("JSON strings get their C++ token and, if long, their C one", () => {
  const long = "x".repeat(129);
  const parsed = parseDatabase(utf16(`\ufeff${JSON.stringify(["Wow!", long])}`));
  assert.equal(
    parsed.lookup(0x99231646).map(({ text }) => text),
    ["Wow!"],
  );
  assert.is(parsed.filter(({ text }) => text === long).size, 2);
  assert.throws(() => parseDatabase('["a", 1]'), /item 2/);
  assert.throws(() => parseDatabase("{}"), /array of strings/);
});

const elf = buildElf({
  ".pw_tokenizer.entries": encodeElfEntries([entryOf("one")]),
  ".rodata.pw_tokenizer.entries.12_3": encodeElfEntries([entryOf("two", { domain: "d" })]),
  ".pw_tokenizer.entries.other": encodeElfEntries([entryOf("ignored")]),
});
const bigEndian = buildElf(
  { ".pw_tokenizer.entries": encodeElfEntries([entryOf("three")]) },
  { wordSize: 8, little: false },
);
const archive = buildArchive({ "/": Buffer.from("index"), "a.o/": elf, "b.o/": bigEndian });

test("reads ELF files and archives", () => {
  readsAs(
    archive,
    new TokenDatabase([entryOf("one"), entryOf("two", { domain: "d" }), entryOf("three")]),
  );
  readsAs(buildElf({}), databaseOf());
  const latin1 = encodeElfEntries([entryOf("?C")]).with(17, 0xb0);
  assert.is(parseDatabase(buildElf({ ".pw_tokenizer.entries": latin1 })).entries[0].text, "\\xb0C");
  assert.throws(
    () => parseDatabase(buildElf({ ".pw_tokenizer.entries": latin1.with(0, 0) })),
    /not an entry/,
  );
  assert.throws(
    () => parseDatabase(buildElf({ ".pw_tokenizer.entries": latin1.with(19, 1) })),
    /no terminator/,
  );
});

test("a damaged file of any format is read or refused with a cause", () => {
  const files = [
    Buffer.from(csv),
    utf16(`\ufeff${csv}`),
    formatBinary(database),
    Buffer.from('["a"]'),
    elf,
    archive,
  ];
  const isHandled = (bytes) => {
    try {
      return parseDatabase(bytes).size <= 2 * database.size;
    } catch (error) {
      return error instanceof UserError;
    }
  };
  fc.assert(fc.property(fc.oneof(...files.map(damaged)), isHandled), { ...SEEDED, numRuns: 5000 });
});

testWithShared(test)("Pigweed's sample ELF", () => {
  const path = sharedPath("pigweed/sample/example_binary_with_tokenized_strings.elf");
  assert.is(
    formatCsv(parseDatabase(readFileSync(path))),
    readFileSync(`${path}.expected.csv`, "utf8"),
  );
});

test("a big-endian processor's ELF file has big-endian records", () => {
  const entry = entryOf("from a PowerPC", { domain: "old" });
  const record = Buffer.from(encodeElfEntries([entry]));
  record.subarray(0, 16).swap32();
  const sections = { ".pw_tokenizer.entries": Buffer.concat([record, record]) };
  readsAs(buildElf(sections, { little: false }), new TokenDatabase([entry]));
});

test("a JSON database's faults have their line", () => {
  assert.throws(() => parseDatabase('[\n  "a",\n  "b"\n  "c"\n]'), /^line 4: not valid JSON/);
  assert.throws(() => parseDatabase('[\r\n"a",\r\n\r\n["b"]]'), /^line 4: item 2 is not a string/);
});

test("a binary database with more strings or entries than it may have is refused", () => {
  const bytes = formatBinary(databaseOf("a", "b"));
  bytes[8] = 0;
  assert.throws(() => parseDatabase(bytes), /more than the 0 strings/);
  const large = Buffer.alloc(20_000_000);
  large.write("TOKENS");
  large.writeUInt32LE(2_000_001, 8);
  assert.throws(() => parseDatabase(large), /at most 2,000,000 entries/);
});

test.run();
