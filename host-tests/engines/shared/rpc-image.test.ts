// RPC on the real Pico image.
import assert from "node:assert/strict";
import fc from "fast-check";
import {
  DeviceClient,
  EchoServiceClient,
  LogsClient,
  RpcClient,
  Status,
} from "purslane/rpc-client";
import { test } from "uvu";
import { uiFrame } from "../../../src/core/hdlc.ts";
import { MAX_NESTING } from "../../../src/core/rpc/proto-reader.ts";
import { loadDebugInfo } from "../../../src/formats/debug-info-file.ts";
import { encodeMessage } from "../../../src/host/rpc/messages.ts";
import { requestBootloader } from "../../../src/host/rpc/reboot.ts";
import { EmulatedBoard } from "../../../src/testing/emulated-board.ts";
import { arbitraryMessage, importProto, reflect, TEST_PROTO } from "../../support/proto.ts";
import { buildRpcFirmware } from "../../support/rpc-firmware.ts";
import { until } from "../../support/serial.ts";

const PATIENT = { timeoutMs: 120_000 };
const { MathsClient } = await importProto({ "test.proto": TEST_PROTO });
const firmware = await buildRpcFirmware();

let board, link, host;

function startHost(over = link, options = PATIENT) {
  const client = new RpcClient(over, options);
  const services = [EchoServiceClient, LogsClient, DeviceClient, MathsClient];
  return Object.assign({ client }, ...services.map((service) => client.service(service)));
}

test.before.each(async () => {
  board = await EmulatedBoard.boot(firmware);
  await board.waitForLog("serving");
  link = board.link();
  host = startHost();
});
test.after.each(async () => {
  await host.client.close();
  await board.close();
});

async function values(responses) {
  const all = [];
  for await (const { value } of responses) all.push(value);
  return all;
}

const mishaps = () => board.events.filter(({ event }) => event !== "boot");
const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1);
const numbers = (list) => list.map((value) => ({ value }));
const counted = () =>
  board.logs.flatMap(({ message }) => /^counted (\d+)/.exec(message)?.[1] ?? []).map(Number);

test("Echo returns any text that fits, and says when it does not", async () => {
  const longest = "~".repeat(464);
  for (const msg of [
    "",
    "hello",
    "größe 温度 🔥",
    "a\0b",
    "}~".repeat(40),
    "🔥".repeat(99),
    longest,
  ]) {
    assert.deepEqual(await host.echo({ msg }), { msg });
  }
  await assert.rejects(host.echo({ msg: "x".repeat(600) }), { status: Status.Internal });
});

test("the codecs agree with protobufjs on generated messages", async () => {
  const type = reflect("Everything");
  const messages = fc.sample(arbitraryMessage(type, 3, 2), { seed: 82, numRuns: 80 });
  const fitting = messages.filter((message) => encodeMessage(type, message).length <= 467);
  assert.ok(fitting.length > 60);
  for (const message of fitting) assert.deepEqual(await host.mirror(message), message);

  const nested = (depth) =>
    depth === 1 ? { leaves: [] } : { leaves: [], left: nested(depth - 1) };
  assert.deepEqual(await host.mirror({ tree: nested(MAX_NESTING) }), { tree: nested(MAX_NESTING) });
  await assert.rejects(host.mirror({ tree: nested(90) }), { status: Status.DataLoss });
});

test("a handler that throws fails its call and logs why", async () => {
  await assert.rejects(host.double({ value: -1 }), { status: Status.Internal });
  await assert.rejects(host.double({ value: -2 }), { status: Status.Internal });
  assert.deepEqual(await host.double({ value: 4 }), { value: 8 });
  const errors = board.logs
    .filter(({ level }) => level === "ERROR")
    .map(({ message }) => message.split("\n"));
  assert.deepEqual(
    errors.map(([headline]) => headline),
    ["RPC double failed: Error: no negatives", "RPC double failed: Error: nor later"],
  );
  for (const [, place] of errors) assert.match(place, /^at .*main\.ts:\d+/);
});

test("streams several times the size of the queues lose no message and no log", async () => {
  assert.deepEqual(await values(host.count({ value: 300 })), upTo(300));
  assert.deepEqual(counted(), upTo(300));
  assert.deepEqual(await host.sum(numbers(upTo(300))), { value: 45150 });
  assert.deepEqual(mishaps(), []);
  assert.equal(host.client.counters.damagedFrames, 0);
});

test("bytes that overflow the UART's buffer while a handler runs are counted", async () => {
  const counting = host.count({ value: 200 });
  await counting.next();
  await link.write(new Uint8Array(1500));
  await values(counting);
  const { uartBytes, damagedFrames } = (await host.getStatus()).losses;
  assert.deepEqual([uartBytes, damagedFrames], [1500 - 1024, 1]);
});

test("Listen carries the logs with their levels, and frames take over again after it", async () => {
  const stop = new AbortController();
  const entries = [];
  const listening = (async () => {
    for await (const batch of host.listen({}, { signal: stop.signal }))
      entries.push(...batch.entries);
  })();
  while ((await host.getStatus()).openCalls < 2) continue;
  await values(host.count({ value: 60 }));
  await until(() => entries.length === 60);
  assert.ok(entries.every(({ lineLevel }) => lineLevel === 3));

  stop.abort();
  await assert.rejects(listening, { status: Status.Cancelled });
  await values(host.count({ value: 2 }));
  assert.deepEqual(counted(), [...upTo(60), 1, 2]);
  assert.deepEqual([entries.length, mishaps()], [60, []]);
});

test("a crash while Listen is open sends the waiting logs and its report in frames", async () => {
  void host
    .listen()
    .next()
    .catch(() => {});
  while ((await host.getStatus()).openCalls < 2) continue;
  await host.double({ value: -4 });
  await until(() => board.logs.some(({ level }) => level === "FATAL"));
  await board.waitForLog("last words");
  await board.waitForLog(/in a timer/);
});

test("a new listener replaces the last", async () => {
  const replaced = assert.rejects(host.listen().next(), { status: Status.Aborted });
  const batch = host.listen().next();
  await replaced;
  await values(host.count({ value: 1 }));
  assert.equal((await batch).value.entries.length, 1);
});

test("the device service reports the build, and reboots after replying", async () => {
  const status = await host.getStatus();
  assert.equal(status.buildId, loadDebugInfo(firmware.debugInfoPath).buildId);
  assert.ok(status.memoryInUse > 10_000 && status.memoryFree > 10_000);
  assert.equal(await requestBootloader(link, PATIENT.timeoutMs), undefined);
  await until(() => board.events.some(({ event }) => event === "bootsel"));
});

test("1,000 calls among bad packets and restarts end rightly, and memory stays flat", async () => {
  const losses = {
    logs: 0,
    uartBytes: 0,
    damagedFrames: 0,
    oversizedFrames: 0,
    misaddressedFrames: 0,
    ignoredPackets: 0,
    unsentPackets: 0,
    failedCalls: 0,
  };
  const refused = (call, status) => (losses.failedCalls++, assert.rejects(call, { status }));

  /** A call whose request is spoilt on its way. Its cancellation is lost. */
  async function spoilt(counter, spoil, { msg = "lost", channelId = 1 } = {}) {
    let writes = 0;
    const write = async (frame) => writes++ === 0 && link.write(spoil(frame));
    const other = startHost({ onData: () => () => {}, write }, { timeoutMs: 1, channelId });
    await assert.rejects(other.echo({ msg }), { status: Status.DeadlineExceeded });
    losses[counter]++;
  }

  /** The host dies with two calls open and half a frame sent. */
  async function restartHost() {
    let isDead = false;
    const write = async (bytes) => isDead || link.write(bytes);
    const dying = startHost({ onData: (listener) => link.onData(listener), write });
    const stalled = (async function* () {
      yield { value: 1 };
      await new Promise(() => {});
    })();
    const orphans = Promise.allSettled([dying.count({ value: 0 }).next(), dying.sum(stalled)]);
    await dying.echo();
    await link.write(uiFrame(82, new Uint8Array(20)).subarray(0, 12));
    losses.damagedFrames++;
    isDead = true;
    await Promise.all([dying.client.close(), host.client.close(), orphans]);
    host = startHost();
  }

  const text = fc.string({ unit: "binary", maxLength: 12 });
  const calls = [
    async (_, msg) => assert.deepEqual(await host.echo({ msg }), { msg }),
    async (n) => assert.deepEqual(await host.double({ value: n }), { value: 2 * n }),
    async (n) =>
      assert.deepEqual(await values(host.count({ value: 1 + (n % 3) })), upTo(1 + (n % 3))),
    async (n) => assert.deepEqual(await host.sum(numbers([n, 1])), { value: n + 1 }),
    async (n) => assert.deepEqual(await values(host.negate(numbers([n + 1]))), [-n - 1]),
    (n) => refused(host.double({ value: -1 - (n % 2) }), Status.Internal),
    () => assert.rejects(host.double({ value: -3 }), { status: Status.OutOfRange }),
    () =>
      assert.rejects(host.count({ value: 0 }, { timeoutMs: 2 }).next(), {
        status: Status.DeadlineExceeded,
      }),
    () => {
      const schema = JSON.parse(JSON.stringify(MathsClient.schema).replace("Maths", "Unknown"));
      return refused(
        host.client.service({ name: "test.v1.Unknown", schema }).double(),
        Status.NotFound,
      );
    },
    (n) => spoilt("damagedFrames", (frame) => frame.with(5 + (n % 4), 0x55)),
    () => spoilt("damagedFrames", (frame) => Uint8Array.of(...frame.subarray(0, 10), 0x7e)),
    () => spoilt("ignoredPackets", () => uiFrame(82, Uint8Array.of(0x2a, 0x7f))),
    () => spoilt("ignoredPackets", (frame) => frame, { channelId: 9 }),
    () => spoilt("misaddressedFrames", (frame) => uiFrame(5, frame)),
    (n) =>
      n % 4 === 0
        ? spoilt("oversizedFrames", (frame) => frame, { msg: "x".repeat(1100) })
        : host.echo(),
  ];
  const step = fc.tuple(fc.nat(calls.length - 1), fc.nat(1e6), text);
  const steps = fc.sample(step, { seed: 82, numRuns: 1000, unbiased: true });

  const memory = [];
  for (const [index, [kind, n, msg]] of steps.entries()) {
    if (index === 50 || index === 60) await restartHost();
    await calls[kind](n, msg);
    if (index % 100 === 99)
      memory.push((await host.getStatus({ collectGarbage: true })).memoryInUse);
  }
  const status = await host.getStatus();
  assert.deepEqual(status.losses, losses);
  assert.ok(losses.oversizedFrames > 5);
  assert.equal(status.openCalls, 5);
  assert.ok(Math.max(...memory) - memory[0] <= 256, String(memory));
  assert.deepEqual(mishaps(), []);
});

test.run();
