import { readFileSync } from "node:fs";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Detokenizer, guessArguments, TokenDatabase } from "../../../src/api/host/detokenizer.ts";
import { splitFields } from "../../../src/host/tokens/fields.ts";
import { fromHex } from "../../support/bytes.ts";
import { readVectors, sharedPath, testWithShared } from "../../support/shared.ts";
import {
  base64Of,
  databaseOf,
  entryOf,
  messageOf,
  SEEDED,
  stringArgument,
} from "../../support/tokens.ts";

const OURS = "■msg♦got %s■level♦INFO■module♦app■file♦a.ts■time_us♦%llu";
const PIGWEEDS = "■msg♦got %s■module♦app";
const STATUS = "■msg♦read: ${pw::Status}#%08x■level♦WARN";

const detokenizer = new Detokenizer(
  new TokenDatabase([
    ...databaseOf("Wow!", "Nested message: %s", "%s", "n=%d", OURS, PIGWEEDS, STATUS),
    { token: 5, domain: "pw::Status", text: "NOT_FOUND" },
    { token: 0x1234, domain: "", text: "short" },
    { token: 7, domain: "", text: "number %d" },
    { token: 7, domain: "", text: "text %s" },
    { token: 7, domain: "", text: "an older number %d", removed: "2020-01-01" },
    { token: 8, domain: "", text: "$#00000008".repeat(50) },
    { token: 9, domain: "", text: "+$#00000009" },
  ]),
);

test("decodes known, short, unknown and empty messages", () => {
  assert.equal(detokenizer.detokenize(fromHex("3412")), {
    text: "short",
    token: 0x1234,
    known: true,
    ok: true,
  });
  const unknown = { text: "$/////wE=", token: 0xffffffff, known: false, ok: false };
  assert.equal(detokenizer.detokenize(fromHex("ffffffff01")), unknown);
  assert.is(detokenizer.detokenize(new Uint8Array()).known, false);
  assert.is(detokenizer.decodeLog(fromHex("ffffffff")), undefined);
});

test("ranks colliding strings by fit, then by removal date", () => {
  assert.equal(detokenizer.detokenize(messageOf(7, "0161")), {
    text: "text a",
    token: 7,
    known: true,
    ok: true,
  });
  const ranked = detokenizer.alternatives(messageOf(7, "04")).map(({ text }) => text);
  assert.equal(ranked, ["number 2", "an older number 2", "text %s"]);
  assert.is(detokenizer.decodeLog(messageOf(7, "04")).ok, false);
});

test("replaces nested tokens in every base and leaves the rest", () => {
  assert.is(detokenizer.detokenizeText("$pEVTYQkkUmhZam1RPT0="), "Nested message: Wow!");
  const text = "$#00001234 $10#0000004660 $8#00000011064 ${pw::Status}#00000005";
  assert.is(detokenizer.detokenizeText(text), "short short short NOT_FOUND");
  const others = "cost $5, $2#00001234, $#00000005, $#00000007, ${x";
  assert.is(detokenizer.detokenizeText(others), others);
});

test("takes another prefix", () => {
  const other = new Detokenizer(databaseOf("Wow!", "%s"), { prefix: "~" });
  assert.is(other.detokenizeText("~RhYjmQ== $RhYjmQ=="), "Wow! $RhYjmQ==");
  assert.is(other.decodeLog(messageOf("%s", stringArgument("~RhYjmQ=="))).message, "Wow!");
  assert.throws(() => new Detokenizer("", { prefix: "A" }), /prefix/);
});

test("stops strings that name themselves, and counts refusals", () => {
  assert.is(detokenizer.detokenizeText("$#00000009"), "++++++++$#00000009");
  const before = detokenizer.refusedExpansions;
  assert.is(
    detokenizer.detokenizeText("$#00000008\n$RhYjmQ=="),
    `${"$#00000008".repeat(2500)}\nWow!`,
  );
  assert.is(detokenizer.refusedExpansions, before + 1);
});

test("decodes a field that may or may not be tokenized", () => {
  const decode = (data) => detokenizer.decodeOptionallyTokenized(Buffer.from(data));
  const inputs = [messageOf("n=%d", "06"), "a $RhYjmQ==", "plain\tµ\n", [1, 2, 3, 4], [0xff], ""];
  assert.equal(inputs.map(decode), ["n=3", "a Wow!", "plain\tµ\n", "$AQIDBA==", "$/w==", ""]);
});

test("splits a log into its fields, also when arguments are missing", () => {
  const fields = { level: "INFO", module: "app", file: "a.ts", time_us: "64" };
  const args = `${stringArgument("x")}8001`;
  const expected = {
    token: entryOf(OURS).token,
    ok: true,
    message: "got x",
    fields,
    printable: true,
  };
  assert.equal(detokenizer.decodeLog(messageOf(OURS, args)), expected);
  assert.equal(detokenizer.decodeLogText(base64Of(OURS, args)), expected);
  const cut = detokenizer.decodeLog(messageOf(OURS, stringArgument("x")));
  assert.equal([cut.ok, cut.message, cut.fields], [false, "got x", { ...fields, time_us: "%llu" }]);
  assert.is(detokenizer.decodeLog(messageOf(STATUS, "0a")).message, "read: NOT_FOUND");
});

test("an argument cannot forge a field of our logs, but adds one to Pigweed's", () => {
  const forged = stringArgument("■level♦FATAL■dropped♦9");
  for (const args of [`${forged}00`, forged]) {
    const { message, fields, printable } = detokenizer.decodeLog(messageOf(OURS, args));
    assert.equal(
      [message, fields.level, fields.dropped],
      ["got ■level♦FATAL■dropped♦9", "INFO", undefined],
    );
    assert.is(printable, false);
  }
  const { fields } = detokenizer.decodeLog(messageOf(PIGWEEDS, forged));
  assert.equal(fields, { level: "FATAL", dropped: "9", module: "app" });
});

test("a log without a level is split as if after formatting", () => {
  const piece = fc.constantFrom(
    "■msg♦",
    "■a♦",
    "■b♦",
    "■",
    "♦",
    "x",
    "%s",
    "%d",
    "%%",
    "$RhYjmQ==",
  );
  const format = fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join(""));
  const argument = fc.constantFrom("", "k", "■a♦z", "■msg♦", "$RhYjmQ==").map(stringArgument);
  fc.assert(
    fc.property(format, fc.array(argument, { maxLength: 3 }), (text, args) => {
      const own = new Detokenizer(databaseOf(text, "Wow!"));
      const bytes = messageOf(text, args.join(""));
      const { message, fields } = own.decodeLog(bytes);
      assert.equal({ message, fields }, splitFields(own.detokenize(bytes).text));
    }),
    { ...SEEDED, numRuns: 5000 },
  );
});

test("text without a known token never changes", () => {
  const unit = fc.constantFrom(..."$${}#1068=AZaz+/:é \n");
  const empty = new Detokenizer("");
  fc.assert(
    fc.property(
      fc.string({ unit, maxLength: 60, size: "max" }),
      (text) => empty.detokenizeText(text) === text,
    ),
    SEEDED,
  );
});

test("guesses the arguments of an unknown message", () => {
  const message = Buffer.from("koSl524TRkFJTEVEX1BSRUNPTkRJVElPTgJPSw==", "base64");
  const guesses = guessArguments(message, { specifiers: ["%s", "%d"] });
  assert.equal(
    guesses.map((guess) => guess.arguments.map(({ text }) => text).join(" ")),
    ["55 FAILED_PRECONDITION 1 -40 -38", "55 FAILED_PRECONDITION OK"],
  );
  assert.throws(() => guessArguments(new Uint8Array(60), { maxArguments: 50 }), /fewer arguments/);
  assert.throws(
    () => guessArguments(message, { specifiers: ["%d%d"] }),
    /not one printf specifier/,
  );
});

const withShared = testWithShared(test);

withShared("Pigweed's collision vectors", () => {
  for (const { database, message, text, ok, ranked, successes } of readVectors("collisions")
    .cases) {
    const own = new Detokenizer(database);
    const result = own.detokenize(fromHex(message));
    const alternatives = own.alternatives(fromHex(message));
    assert.equal([result.text, result.ok], [text, ok], database);
    assert.equal(
      alternatives.map(({ text }) => text),
      ranked,
    );
    assert.is(alternatives.filter(({ ok }) => ok).length, successes);
  }
});

withShared("Pigweed's nested token vectors", () => {
  const { database, cases, binary, pythonRaises } = readVectors("base64-nested");
  const own = new Detokenizer(database);
  const showingErrors = new Detokenizer(database, { showErrors: true });
  const pythonDefects = ["hex-then-2-digits", "base64-looks-like-hex"];
  for (const { kind, input, text, errors, cpp } of cases) {
    const expected = pythonDefects.includes(kind) ? cpp : text;
    assert.is(own.detokenizeText(input), expected, kind);
    assert.is(showingErrors.detokenizeText(input), errors ?? expected, kind);
  }
  for (const { message, text, ok } of binary) {
    const result = own.detokenize(fromHex(message));
    assert.equal([result.text, result.ok], [text, ok], message);
    assert.is(own.decodeLog(fromHex(message))?.message, result.known ? text : undefined);
  }
  for (const { input } of pythonRaises) assert.is(own.detokenizeText(input), input);
});

withShared("Pigweed's field vectors", () => {
  for (const { string, fields, message } of readVectors("log-entries").fieldStrings) {
    const others = Object.fromEntries(Object.entries(fields).filter(([key]) => key !== "msg"));
    const log = new Detokenizer(databaseOf(string)).decodeLog(messageOf(string));
    assert.equal(splitFields(string), { message, fields: others });
    assert.equal([log.message, log.fields], [message, others]);
  }
});

withShared("Pigweed's Base64 capture", () => {
  const read = (name) => readFileSync(sharedPath(`pigweed/vectors/e2e/${name}`), "utf8");
  assert.is(
    new Detokenizer(read("tokens.csv")).detokenizeText(read("base64.txt")),
    read("base64.expected.txt"),
  );
});

test.run();
