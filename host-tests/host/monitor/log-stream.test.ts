import { readFileSync } from "node:fs";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { MAX_FRAME_BYTES, MAX_LINE_BYTES } from "../../../src/host/monitor/limits.ts";
import { LogStream } from "../../../src/host/monitor/log-stream.ts";
import { parseMetadata } from "../../../src/host/monitor/metadata.ts";
import { Detokenizer } from "../../../src/host/tokens/detokenizer.ts";
import { fromHex, toHex } from "../../support/bytes.ts";
import { base64, capture, DEBUG_INFO, frame, logFrame, message } from "../../support/logs.ts";
import { TOKENS_CSV } from "../../support/logs.ts";
import { readVectors, sharedPath, testWithShared } from "../../support/shared.ts";

const detokenizer = new Detokenizer(TOKENS_CSV);
const HELLO = { message: "hello" };
const hello = logFrame("hello");
const text = (line) => ({ event: "text", text: line });

function open(options = {}) {
  const records = [];
  const onRecord = (record) => records.push(record);
  return { records, stream: new LogStream({ detokenizer, onRecord, ...options }) };
}

function decodeChunked(bytes, sizes, options) {
  const { records, stream } = open(options);
  for (let at = 0, i = 0; at < bytes.length; i++) {
    stream.push(bytes.subarray(at, (at += sizes[i % sizes.length])));
  }
  stream.end();
  return records;
}

/** Also checks that the chunking does not matter. */
function decode(bytes, options = {}) {
  const records = decodeChunked(bytes, [bytes.length], options);
  assert.equal(decodeChunked(bytes, [1], options), records);
  return records;
}

const kinds = (records) => records.map((record) => record.message ?? record.event);

test("a log is the same as a binary frame, a Base64 frame and a Base64 line", () => {
  const args = ["tick", 5, 1_500_000];
  const log = { message: "tick 5", level: "INFO", module: "main", file: "src/main.ts" };
  const bytes = capture(logFrame(...args), frame(base64(...args)), `${base64(...args)}\r\n`);
  assert.equal(decode(bytes), Array(3).fill({ ...log, timeUs: 1_500_000 }));
});

test("Pigweed's field strings are split, also after other text", () => {
  const fields = { module: "tank", file: "tank.cc", fields: { zone: "north" } };
  assert.equal(decode(capture(logFrame("pigweed", 3), `[0.4] ${base64("pigweed", 4)}\n`)), [
    { message: "valve 3", ...fields },
    { message: "[0.4] valve 4", ...fields },
  ]);
});

test("an argument cannot forge a field", () => {
  const [record] = decode(logFrame("trace", "x■level♦FATAL■dropped♦9"));
  assert.is(record.level, "DEBUG");
  assert.is(record.message, "heard x■level♦FATAL■dropped♦9");
});

test("plain text in a log frame is a log", () => {
  assert.equal(kinds(decode(capture(frame("booting now\n"), frame("ready")))), [
    "booting now",
    "ready",
  ]);
});

test("short text in a log frame is read, and what could be a token is shown both ways", () => {
  const texts = [
    "NO",
    "k",
    "FAULT 12",
    "r2.0-rc1",
    "Done!",
    "V=3.30",
    "-7 dBm",
    "[ok]",
    "21 °C",
    "完了",
  ];
  assert.equal(kinds(decode(capture(...texts.map((text) => frame(text))))), texts);
  const [{ event, token, text }] = decode(frame("q^Zx"));
  assert.equal([event, token, text], ["unknown-token", "785a5e71", "q^Zx"]);
});

test("a user's fields may have the names of the library's", () => {
  const logs = [
    "■msg♦3 logs dropped■module♦radio■dropped♦3",
    "■msg♦boot, build 0000cafe■module♦loader■build♦0000cafe",
    "■msg♦weak link■module♦purslane■dropped♦3■build♦0000cafe",
  ];
  assert.equal(decode(capture(...logs.map((log) => frame(log)))), [
    { message: "3 logs dropped", module: "radio", fields: { dropped: "3" } },
    { message: "boot, build 0000cafe", module: "loader", fields: { build: "0000cafe" } },
    { message: "weak link", module: "purslane", fields: { dropped: "3", build: "0000cafe" } },
  ]);
});

test("the metadata word gives level, line and module", () => {
  const word = message(4 | (99 << 3) | (0x1234 << 16));
  assert.equal(decode(frame(capture(word, message("count", 1))), { metadata: true }), [
    { message: "count 1", level: "ERROR", module: "pump", line: 99 },
  ]);
});

test("arguments that do not fit are marked", () => {
  assert.equal(decode(logFrame("count")), [{ message: "count %d", inexact: true }]);
});

test("text between frames is shown in order, with its tildes and tokens", () => {
  const bytes = capture(
    "~ boot ~5 ms~\r\n\r\n",
    hello,
    "prompt> ",
    hello,
    `~/x is ${base64("count", 2)}\n\r`,
    "costs $5\n$HOME\n",
    hello,
    "größe",
  );
  assert.equal(decode(bytes), [
    text("~ boot ~5 ms~"),
    HELLO,
    text("prompt>"),
    HELLO,
    { message: "~/x is count 2" },
    text("costs $5"),
    text("$HOME"),
    HELLO,
    text("größe"),
  ]);
});

test("a line is shown when it ends, without waiting for a flag", () => {
  const { records, stream } = open();
  stream.push(capture(hello, "2\n"));
  assert.equal(records, [HELLO, text("2")]);
});

test("stray bytes in a line are spelled out", () => {
  assert.equal(decode(capture("café at 25", [0xb0], "C\n")), [text("café at 25\\xb0C")]);
});

test("line ends within a frame are data, at any address", () => {
  const payload = "one line\nanother line\n";
  for (const address of [2, 5, 6, 62, 82, 133, 300]) {
    assert.equal(decode(capture(hello, frame(payload, address), hello)), [
      HELLO,
      { event: "unread-frame", address, bytes: toHex(Buffer.from(payload)) },
      HELLO,
    ]);
  }
});

test("idle flags and shared flags are neither text nor damage", () => {
  assert.equal(decode(capture("~~~", hello, hello.subarray(1), "~~~", hello, "~")), [
    HELLO,
    HELLO,
    HELLO,
  ]);
});

test("each flipped bit gives damage and no false log, and the next frame decodes", () => {
  const original = logFrame("count", 5);
  for (let bit = 8; bit < 8 * (original.length - 1); bit++) {
    const damaged = Buffer.from(original);
    damaged[bit >> 3] ^= 1 << (bit & 7);
    const seen = new Set(kinds(decode(capture(hello, damaged, hello)).slice(1, -1)));
    assert.equal([...seen], ["damaged-frame"], `bit ${bit}`);
  }
});

test("damage is quoted, and text after a frame that a reset cut off is kept", () => {
  const cut = logFrame("count", 300).subarray(0, 7);
  assert.equal(decode(capture(cut, "\nloader v2\n", hello, cut)), [
    { event: "damaged-frame", reason: "corrupt", length: 7, bytes: "030302c0b0a00a" },
    text("loader v2"),
    HELLO,
    { event: "damaged-frame", reason: "cut-short", length: 6, bytes: "030302c0b0a0" },
  ]);
});

test("the largest frame decodes, and a larger one is one event", () => {
  const largest = Buffer.alloc(MAX_FRAME_BYTES - 6, "~");
  assert.equal(kinds(decode(frame(largest, 9))), ["unread-frame"]);
  for (const size of [MAX_FRAME_BYTES - 5, 5 * MAX_FRAME_BYTES]) {
    const [event, ...rest] = decode(capture(frame(Buffer.alloc(size, "a")), hello));
    assert.equal([event.reason, event.bytes.length, rest], ["too-large", 128, [HELLO]]);
    assert.ok(event.length > size);
  }
});

test("an endless line comes out in pieces, with no character split or lost", () => {
  const line = "温度a".repeat(40_000);
  const records = decode(Buffer.from(`${line}\n`));
  assert.ok(records.every((record) => Buffer.byteLength(record.text) <= MAX_LINE_BYTES));
  assert.ok(records.map((record) => record.text).join("") === line);
});

test("unknown tokens keep their bytes, and the first has a hint", () => {
  const unknown = { event: "unknown-token", token: "000000ff", bytes: "ff00000002" };
  const [{ hint, ...first }, ...others] = decode(
    capture(logFrame(0xff, 1), frame(base64(0xff, 1)), `${base64(0xff, 1)}\n`),
  );
  assert.match(hint, "another build");
  assert.equal([first, ...others], Array(3).fill({ ...unknown, base64: "$/wAAAAI=" }));
});

test("dropped logs are an event", () => {
  assert.equal(decode(logFrame("lost", 17, 17)), [{ event: "dropped", count: 17 }]);
});

test("lines and crash places come only from the build that the device runs", () => {
  const [hot, crash] = [logFrame("hot"), logFrame("crash", "Error: boom [js 10]")];
  const boot = (buildId) => logFrame("boot", buildId, buildId);
  const records = decode(capture(hot, crash, boot(0x1234), hot, boot(0x0badcafe), hot), {
    debugInfo: DEBUG_INFO,
  });
  assert.equal(
    records.map((record) => record.line),
    [42, 7, undefined, undefined, undefined, undefined, 42],
  );
  assert.match(records[1].message, "at explode (src/main.ts:7)");
  assert.equal(records[2], { event: "boot", build: "00001234" });
  assert.equal(records[3], {
    event: "other-build",
    deviceBuild: "00001234",
    databaseBuild: "0badcafe",
  });
});

test("a rebuild under a running device is reported once", () => {
  const { records, stream } = open({ debugInfo: DEBUG_INFO });
  stream.push(logFrame("boot", 0x0badcafe, 0x0badcafe));
  for (const buildId of [1, 2]) stream.setDebugInfo([{ ...DEBUG_INFO, buildId }]);
  assert.equal(kinds(records), ["boot", "other-build"]);
});

test("any mixture gives the same records however it is chunked, and loses no sound frame", () => {
  const piece = fc.oneof(
    fc.constant(hello),
    fc.uint8Array({ maxLength: 30 }),
    fc.constantFrom("~", "\n", "\r", "}", "\x03", "some text", "é", base64("count", 1)),
    fc.tuple(fc.string(), fc.nat(300)).map(([s, address]) => frame(`${s}\nline\n`, address + 2)),
    fc.nat(12).map((length) => logFrame("say", "a\nbcde\n").subarray(0, length)),
  );
  const sizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 30, size: "max" }), sizes, (pieces, sizes) => {
      const bytes = capture(...pieces);
      const records = decode(bytes);
      assert.equal(decodeChunked(bytes, sizes), records);
      const hellos = records.filter((record) => record.message === "hello");
      assert.is(hellos.length, pieces.filter((piece) => piece === hello).length);
    }),
    { seed: 5, numRuns: 1000 },
  );
});

const shared = testWithShared(test);
const e2e = (name) => readFileSync(sharedPath(`pigweed/vectors/e2e/${name}`));

shared("Pigweed's HDLC capture", () => {
  const records = decode(e2e("hdlc.bin"), { detokenizer: new Detokenizer(e2e("tokens.csv")) });
  const messages = records.flatMap((record) => record.message ?? []);
  assert.equal(messages, JSON.parse(e2e("hdlc.expected.json").toString()));
  assert.ok(records.some((record) => record.text === "clock ok"));
});

shared("Pigweed's Base64 capture", () => {
  const records = decode(e2e("base64.txt"), { detokenizer: new Detokenizer(e2e("tokens.csv")) });
  const lines = records.map((record) => `${record.message ?? record.text}\n`);
  assert.fixture(lines.join(""), e2e("base64.expected.txt").toString());
});

shared("Pigweed's frame vectors and metadata words", () => {
  for (const { stream, frames, cpp = frames } of readVectors("hdlc-decode").cases) {
    const payloads = [];
    decodeChunked(fromHex(stream), [3], { onFrame: (_, bytes) => payloads.push(toHex(bytes)) });
    const expected = cpp.filter(({ status, address }) => status === "OK" && address !== "1");
    assert.equal(
      payloads,
      expected.map(({ payload }) => payload),
    );
  }
  for (const { value, module, ...rest } of readVectors("log-entries").metadata) {
    assert.equal(parseMetadata(value), { ...rest, moduleToken: module });
  }
});

test.run();
