import { readFileSync } from "node:fs";
import { build } from "esbuild";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { TokenDatabase } from "../../src/formats/tokens/database.ts";
import { CaptureBuffer, MAX_CAPTURE_BYTES } from "../../src/web/model/capture-buffer.ts";
import { formatSeriesCsv } from "../../src/web/model/csv.ts";
import { labelOf, piecesOf, RecordingDetokenizer } from "../../src/web/model/log-arguments.ts";
import { LogStore } from "../../src/web/model/log-store.ts";
import { MAX_POINTS, Series } from "../../src/web/model/series.ts";
import { Timeline } from "../../src/web/model/timeline.ts";
import { capture, message } from "../support/logs.ts";

function numbersOf(text: string, bytes: Uint8Array) {
  const detokenizer = new RecordingDetokenizer(new TokenDatabase([{ token: 1, domain: "", text }]));
  detokenizer.decodeLog(bytes);
  const log = detokenizer.takeLast();
  const numbers = [...piecesOf(log).values()].flat().filter((piece) => typeof piece !== "string");
  return numbers.map((number) => [labelOf(log.statement, number), number.value]);
}

test("arguments are the numbers that the device meant, however they are printed", () => {
  assert.equal(numbersOf("%u %#x %hhd %c %s %s", message(1, -1, -2, 255, 65, "on", "1.5")), [
    ["# … … … … …", 2 ** 32 - 1],
    ["… # … … … …", 2 ** 32 - 2],
    ["… … # … … …", -1],
    ["… … … … … #", 1.5],
  ]);
  const float = new Uint8Array(Float32Array.of(21.37).buffer);
  assert.equal(numbersOf("%.0f%% full", capture(message(1), float)), [["#% full", 21.37]]);
  assert.equal(numbersOf("■msg♦up %*d■rssi♦%d■time_us♦%llu", message(1, 6, 7, -70, 99)), [
    ["up #", 7],
    ["rssi", -70],
  ]);
});

test("the store is bounded, and counts what it forgets", () => {
  const store = new LogStore(100);
  store.setFilter({ grep: /0$/ });
  for (let i = 0; i < 1000; i++) store.add({ message: `line ${i}` }, i);
  assert.ok(store.all.length <= 100);
  assert.is(store.forgotten + store.all.length, 1000);
  assert.is(store.forgottenShown + store.shown.length, 100);
  assert.is(store.shown.at(-1).text, "line 990");

  const long = "x".repeat(60_000);
  const wide = new LogStore();
  for (let i = 0; i < 1000; i++) wide.add({ message: long }, i);
  assert.ok(wide.all.length < 600);
});

test("the capture keeps the latest bytes, and counts the rest", () => {
  const buffer = new CaptureBuffer();
  const chunk = new Uint8Array(1_000_003);
  for (let i = 0; i < 40; i++) buffer.add(chunk.fill(i));
  const bytes = Buffer.concat(buffer.chunks());
  assert.ok(bytes.length <= MAX_CAPTURE_BYTES);
  assert.is(bytes.length + buffer.lostBytes, 40 * chunk.length);
  assert.equal([bytes.at(-chunk.length - 1), bytes.at(-chunk.length)], [38, 39]);
});

test("a plot of many points keeps its spikes, and breaks at a restart", () => {
  const timeline = new Timeline(false);
  const series = new Series("", "", 0);
  for (let i = 0; i < MAX_POINTS + 50_000; i++) {
    series.add(timeline.place(i * 100), i === 200_001 ? 99 : i === 200_002 ? -99 : i % 2);
  }
  series.add(timeline.place(500_000), 5);
  assert.ok(series.times.length <= MAX_POINTS);
  const [times, values] = series.window(0, timeline.latest, 100, timeline);
  assert.ok(times.length <= 210 && times.every((time, i) => i === 0 || time > times[i - 1]));
  assert.ok(values.includes(99) && values.includes(-99));
  assert.equal(values.slice(-2), [null, 5]);
  assert.is(timeline.deviceTime(times.at(-1)), 0.5);
});

test("no label in a CSV can become a formula, in any locale", () => {
  const labels = ["=1+1", " @SUM(1)", '-2;=A1\t+"3"', "a\n=b", "a - b"];
  const all = labels.map((label) => new Series(label, label, 0));
  all[0].add(1, -5);
  all[1].add(1, NaN);
  assert.equal(formatSeriesCsv(all, new Timeline(false)).split("\r\n"), [
    `\ufeffboot,time_s,"'=1+1"," '@SUM(1)","'-2;'=A1\t'+""3""","a\\x0a=b","a - b"`,
    "1,1.000000,-5,,,,",
    "",
  ]);
});

test("nothing that the page shares with the commands needs Node's Buffer", async () => {
  const { metafile } = await build({
    entryPoints: ["src/web/main.tsx"],
    outdir: "unwritten",
    write: false,
    bundle: true,
    packages: "external",
    metafile: true,
  });
  const files = Object.keys(metafile.inputs);
  assert.ok(
    files.includes("src/host/monitor/log-stream.ts") &&
      files.includes("src/host/rpc/connection.ts"),
  );
  assert.equal(
    files.filter((path) => /\bBuffer\.\w/.test(readFileSync(path, "utf8"))),
    [],
  );
});

test.run();
