import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { test } from "uvu";
import * as assert from "uvu/assert";
import writeFileAtomic from "write-file-atomic";
import { asUtf8 } from "../../../src/host/monitor/as-utf8.ts";
import { exposeAsPty } from "../../../src/host/serial/pty.ts";
import { purslane } from "../../support/cli.ts";
import { base64, capture, DEBUG_INFO, logFrame, TOKENS_CSV } from "../../support/logs.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { fakeDevice, startPurslane } from "../../support/serial.ts";

delete process.env.FORCE_COLOR;

const CAPTURE = capture(
  "\x1b[2Jloader v2\n",
  logFrame("tick", 1, 2_500_000),
  logFrame("trace", "x"),
  logFrame("hot"),
  logFrame("lost", 3, 3),
);
const project = () =>
  scratchFolder({
    "build/tokens.csv": TOKENS_CSV,
    "build/firmware.debug.json": JSON.stringify(DEBUG_INFO),
    "capture.bin": CAPTURE,
  });

test("a capture is decoded with the project's database and debug information", () => {
  const { stdout, stderr, status } = purslane(["monitor", "--file", "capture.bin"], {
    cwd: project(),
  });
  assert.equal([stderr, status], ["", 0]);
  assert.fixture(
    stdout,
    `\\x1b[2Jloader v2
   2.500000 INFO  main: tick 1  src/main.ts
DEBUG radio: heard x  src/radio.ts
WARN  sensor: too hot  src/sensor.ts:42
-- 3 logs dropped
`,
  );
});

test("standard input is filtered and printed as JSON", () => {
  const database = join(project(), "build/tokens.csv");
  const filters = ["--level", "Info", "--module", "sensor,radio", "--grep", "HOT|heard"];
  const { stdout } = purslane(["monitor", "--file", "-", "--db", database, "--json", ...filters], {
    input: CAPTURE,
  });
  assert.equal(stdout.trimEnd().split("\n").map(JSON.parse), [
    { message: "too hot", level: "WARN", module: "sensor", file: "src/sensor.ts", line: 42 },
    { event: "dropped", count: 3 },
  ]);
});

test("--prefix changes what begins a token in text", () => {
  const input = `${base64("count", 7).replace("$", "%")}\nup %/wAAAAI=\n${base64("hello")}\n`;
  const monitor = (prefix) =>
    purslane(["monitor", "-f", "-", "--prefix", prefix], { cwd: project(), input });
  assert.is(monitor("%").stdout, `count 7\nup %/wAAAAI=\n${base64("hello")}\n`);
  assert.match(monitor("ab").stderr, /^purslane: .*prefix.*\n$/);
});

test("mistakes get one line, and no capture is recorded over", () => {
  const cwd = project();
  for (const [args, complaint] of [
    [["--file", "absent.bin"], /no capture absent.bin/],
    [["--file", "capture.bin", "--db", "absent.csv"], /absent.csv: no such file/],
    [["--file", "capture.bin", "--record", "capture.bin"], /already holds data/],
    [["--port", "absent"], /there is no port absent/],
    [["--grep", "("], /Invalid regular expression/],
  ]) {
    const { stdout, stderr, status } = purslane(["monitor", ...args], { cwd });
    assert.equal([stdout, status, stderr.split("\n").length], ["", 1, 2], stderr);
    assert.match(stderr, complaint);
  }
  assert.ok(readFileSync(join(cwd, "capture.bin")).equals(CAPTURE));
});

test("UTF-16 text is converted however it is chunked, and other bytes are left alone", async () => {
  const read = async (bytes, size) => {
    const count = Math.ceil(bytes.length / size);
    const chunks = Array.from({ length: count }, (_, i) =>
      bytes.subarray(i * size, (i + 1) * size),
    );
    return Buffer.concat(await Readable.from(asUtf8(Readable.from(chunks))).toArray());
  };
  for (const size of [1, 3, 1000]) {
    for (const line of [`ok 温度 ${base64("hello")}\r\n`.padStart(30), "ok\n"]) {
      for (const mark of ["", "\ufeff"]) {
        const littleEndian = Buffer.from(mark + line, "utf16le");
        assert.is(String(await read(littleEndian, size)), line);
        assert.is(String(await read(littleEndian.swap16(), size)), line);
      }
    }
    for (const bytes of [capture([0xff, 0xfe], CAPTURE), capture([0], "loader\n"), capture("a")]) {
      assert.ok((await read(bytes, size)).equals(bytes));
    }
  }
  assert.is(
    String(await read(Buffer.from("\ufeff温度 is high\n", "utf16le"), 1)),
    "温度 is high\n",
  );
});

test("a running monitor takes up a database that appears, changes or breaks", async () => {
  const cwd = scratchFolder();
  const database = join(cwd, "build/tokens.csv");
  const device = fakeDevice();
  const pty = await exposeAsPty(device);
  const monitor = startPurslane(["monitor", "--port", pty.path], { cwd });
  await monitor.until(() => monitor.stdout.includes("connected"));
  assert.match(monitor.stderr, "there is no build/tokens.csv");

  const sending = setInterval(() => device.send(logFrame("hello")), 20);
  await monitor.until(() => monitor.stdout.includes("unknown token"));
  mkdirSync(join(cwd, "build"));
  writeFileAtomic.sync(database, TOKENS_CSV);
  await monitor.until(() => monitor.stdout.endsWith("hello\n"));
  writeFileSync(database, TOKENS_CSV.replace("hello", "howdy"));
  await monitor.until(() => monitor.stdout.endsWith("howdy\n"));
  writeFileAtomic.sync(database, "not,a,database\nat,all,really\n");
  await monitor.until(() => monitor.stderr.includes("keeping the old token database"));
  monitor.stdout = "";
  await monitor.until(() => monitor.stdout.endsWith("howdy\n"));
  clearInterval(sending);
  assert.is(await monitor.interrupt(), 0);
  await pty.close();
});

test("noise alone brings a hint about the baud rate, which is the project's", async () => {
  const device = fakeDevice();
  const pty = await exposeAsPty(device);
  const cwd = project();
  writeFileSync(join(cwd, "purslane.json"), JSON.stringify({ baudRate: 9600 }));
  const monitor = startPurslane(["monitor", "--port", pty.path], { cwd });
  await monitor.until(() => monitor.stdout.includes("connected"));
  device.send(Buffer.alloc(3000, Uint8Array.of(0x80, 0x00, 0xf8)));
  await monitor.until(() => monitor.stderr.includes("\n"));
  assert.match(monitor.stderr, /does the device use 9600 baud/);
  await monitor.interrupt();
  await pty.close();
});

test.run();
