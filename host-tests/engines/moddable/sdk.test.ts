// Builds with a real mcconfig and runs on the SDK's own XS, when MODDABLE names an SDK.

import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { CapturedLogs } from "purslane/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { DeviceClient, EchoServiceClient, RpcClient } from "../../../src/api/host/rpc-client.ts";
import { SensorClient } from "../../../src/app/sensor.pb.ts";
import { build } from "../../../src/compiler/build.ts";
import { buildForLinux, LINUX_HOST, runWithSdk, SDK, withProgram } from "../../support/moddable.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { testIf } from "../../support/shared.ts";

const withSdk = testIf(SDK, test);
const inProject = (path: string) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

function lazily<Value>(make: () => Value) {
  let value: Value;
  return () => (value ??= make());
}

/** What `make moddable` leaves, with the top-level manifest as it is. */
const sample = lazily(async () => {
  const root = scratchFolder();
  for (const path of ["manifest.json", "host-tests/engines/moddable/host"]) {
    cpSync(inProject(path), join(root, path), { recursive: true });
  }
  const outDir = join(root, "build/moddable");
  const built = await build({ entry: inProject("src/app/main.ts"), engine: "moddable", outDir });
  return { built, root, manifest: join(root, "manifest.json") };
});

/** Builds `manifest` for Linux, with the test's host. */
function onLinuxHost(manifest: string) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "manifest.json"), JSON.stringify({ include: [manifest, LINUX_HOST] }));
  return buildForLinux(join(folder, "manifest.json"));
}

const cases = lazily(async () => {
  const built = await build({
    entry: inProject("host-tests/engines/moddable/firmware/main.ts"),
    engine: "moddable",
    outDir: scratchFolder(),
    settings: { whenLogQueueFull: "wait" },
  });
  return { built, program: onLinuxHost(built.imagePath) };
});

async function runCase(letter: string, body) {
  const { built, program } = await cases();
  await withProgram(program, built, async (running) => {
    await running.link.write(Buffer.from(letter));
    await body(running);
  });
}

/** The logs of a case that runs to its end. Any loss or damage would show among them. */
async function logsOf(letter: string) {
  let logs: string[];
  await runCase(letter, async ({ records, waitForLog }) => {
    await waitForLog(/^done$/);
    const seen = records.map((record) => record.message ?? record.event);
    logs = seen.filter((text) => !/^(boot|done)/.test(text));
  });
  return logs;
}

withSdk("native code that makes objects and calls the engine gives what Node does", async () => {
  const entry = inProject("host-tests/engines/moddable/firmware/objects.ts");
  const captured = new CapturedLogs();
  await import(entry);
  captured.restore();
  const settings = { whenLogQueueFull: "wait" } as const;
  const built = await build({ entry, engine: "moddable", outDir: scratchFolder(), settings });
  await withProgram(onLinuxHost(built.imagePath), built, async ({ records, waitForLog }) => {
    await waitForLog(/^finished$/);
    assert.equal(
      records.flatMap(({ message }) => message ?? []),
      captured.messages(),
    );
  });
});

withSdk("the top-level manifest builds the sample, which logs and answers RPC", async () => {
  const { built, manifest } = await sample();
  await withProgram(buildForLinux(manifest), built, async ({ link, records, waitForLog }) => {
    await waitForLog(/^The Purslane sample is running on ecma419$/);
    await waitForLog(/^The LED is on$/);
    await waitForLog(/^Button press 1: now blinking every 200 ms$/);
    const reading = await waitForLog(/^The temperature is 23.50 C$/);
    assert.is(reading.file, "thermometer.ts");

    const client = new RpcClient(link, { timeoutMs: 30_000 });
    for (const msg of ["héllo ~}", "long ".repeat(20)]) {
      assert.equal(await client.service(EchoServiceClient).echo({ msg }), { msg });
    }
    const watched = [];
    for await (const each of client.service(SensorClient).watch({ periodMs: 10, count: 3 })) {
      watched.push(each.celsius);
    }
    assert.equal(watched, [23.5, 23.5, 23.5]);
    const status = await client.service(DeviceClient).getStatus({ collectGarbage: true });
    assert.is(status.buildId, JSON.parse(readFileSync(built.debugInfoPath, "utf8")).buildId);
    assert.equal(new Set(Object.values(status.losses)), new Set([0]));
    await client.close();
    assert.equal(
      records.filter(({ event }) => event && event !== "boot"),
      [],
    );
  });
});

withSdk("a Moddable app of one's own logs, frames and decodes", async () => {
  const app = scratchFolder();
  cpSync(inProject("examples/moddable-app"), app, { recursive: true });
  const entry = join(app, "telemetry.ts");
  const built = await build({ entry, engine: "moddable", outDir: join(app, "build") });
  const program = onLinuxHost(join(app, "manifest.json"));
  await withProgram(program, built, async ({ frames, waitForLog }) => {
    await waitForLog(/^A frame for address 7 came back$/);
    await waitForLog(/^Beat 3$/);
    assert.equal(frames.slice(0, 2), [
      [7, 1],
      [7, 2],
    ]);
  });
});

withSdk("arrays that native state holds stay put through collections", async () => {
  assert.equal(await logsOf("p"), ["sums 46 and 43, grew false"]);
});

withSdk("a native function's arguments stay put while its logs wait for the port", async () => {
  const expected = Array.from({ length: 250 }, (_, i) => `a label that lives in the heap ${i}`);
  assert.equal(await logsOf("f"), expected);
});

withSdk("signals and timers run from the SDK's event loop", async () => {
  assert.equal(await logsOf("e"), ["order raised,signal,tick,tick, waited true"]);
});

withSdk("values cross into native code as on the bare engine", async () => {
  const [text, numbers, deep, register] = await logsOf("v");
  assert.is(text, "text é\0😀😀\ufffd!");
  assert.is(numbers, "numbers -1 3 -1099511627776 0.25");
  assert.match(deep, /^deep RangeError: recursion too deep at main.ts:\d+$/);
  assert.is(register, "register RangeError: a desktop has no registers");
});

for (const [letter, report] of [
  ["t", /^Uncaught TypeError: boom \(in explode/],
  ["a", /^Uncaught TypeError: boom/],
  ["n", /^Uncaught RangeError: integer overflow at main.ts:\d+$/],
  ["r", /^Unhandled rejection: Error: unheard/],
] as const) {
  withSdk(`a crash is reported before the SDK aborts: ${report}`, () =>
    runCase(letter, async ({ waitForLog, exitCode }) => {
      const { level, file } = await waitForLog(report);
      assert.equal([level, file], ["FATAL", letter === "n" ? "main.ts" : undefined]);
      assert.is(await exitCode, 2);
    }),
  );
}

withSdk("resetChip asks the host to restart", () =>
  runCase("x", async ({ exitCode }) => assert.is(await exitCode, 3)),
);

// The SDK's manifests for the Pico name folders of Raspberry Pi's pico-extras.
for (const [platform, isReady, pin] of [
  ["esp32", SDK, /"?transmit"?: ?17/],
  ["pico", SDK && process.env.PICO_EXTRAS_DIR, /"?transmit"?: ?0/],
] as const) {
  testIf(isReady, test)(`mcconfig writes the sample's makefile for ${platform}`, async () => {
    const { root, manifest } = await sample();
    const out = scratchFolder();
    assert.is(runWithSdk("mcconfig", ["-p", platform, "-o", out, manifest]), "");
    const read = (name: string) =>
      readFileSync(join(out, "tmp", platform, "release", basename(root), name), "utf8");
    assert.match(read("makefile"), "purslane-native.c.o");
    assert.match(read("makefile"), `serial/${platform}/serial.c`);
    assert.match(read("mc.defines.h"), /MODDEF_XS_ABORTHOOK \(?1/);
    assert.match(read("mc.config.js"), pin);
  });
}

test.run();
