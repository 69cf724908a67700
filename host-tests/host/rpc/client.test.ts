import assert from "node:assert/strict";
import { setImmediate as settle } from "node:timers/promises";
import { test } from "uvu";
import { uiFrame } from "../../../src/core/hdlc.ts";
import { EchoServiceClient } from "../../../src/core/rpc/echo.pb.ts";
import {
  LISTEN_METHOD_ID,
  LOGS_SERVICE_ID,
  OPEN_CALL_ID,
  PacketType,
} from "../../../src/core/rpc/packet.ts";
import { implement } from "../../../src/core/rpc/service.ts";
import { Status } from "../../../src/core/status.ts";
import { MAX_UNREAD_RESPONSES } from "../../../src/host/rpc/call.ts";
import { RpcClient } from "../../../src/host/rpc/client.ts";
import { packetFrame } from "../../../src/host/rpc/packets.ts";
import { importProto, TEST_PROTO } from "../../support/proto.ts";
import { loopback, MATHS_HANDLERS } from "../../support/rpc.ts";

const pb = await importProto({ "test.proto": TEST_PROTO });
const hold = (_first, call) => call.closed();
const failing = (status, message = /./) => ({ name: "RpcError", status, message });

function connect(handlers = {}, options = {}) {
  const link = loopback([implement(pb.Maths, { ...MATHS_HANDLERS, ...handlers })]);
  const client = new RpcClient(link, { timeoutMs: 60_000, ...options });
  return {
    link,
    client,
    maths: client.service(pb.MathsClient),
    /** Speaks for the device, in the first call. */
    reply: (fields) =>
      link.send(packetFrame({ ...link.received[0], payload: undefined, ...fields })),
    lastSent: () =>
      `${PacketType[link.received.at(-1).type]} ${Status[link.received.at(-1).status]}`,
  };
}

async function collect(responses, values = []) {
  for await (const { value } of responses) values.push(value);
  return values;
}

const numbers = (...values) => values.map((value) => ({ value }));

test("each kind of call, several at once", async () => {
  const { maths, link } = connect();
  const results = await Promise.all([
    maths.double({ value: 21 }),
    maths.double(),
    collect(maths.count({ value: 3 })),
    maths.sum(numbers(1, 2, 3)),
    maths.sum([]),
    collect(maths.negate(maths.count({ value: 2 }))),
  ]);
  assert.deepEqual(results, [
    { value: 42 },
    { value: 0 },
    [1, 2, 3],
    { value: 6 },
    { value: 0 },
    [-1, -2],
  ]);
  assert.equal(link.server.openCalls(), 0);
});

test("a status other than OK throws, after the responses that came before it", async () => {
  const { maths, client } = connect({
    double: () => Status.OutOfRange,
    count: (_, call) => (call.write({ value: 1 }), Status.Aborted),
  });
  await assert.rejects(
    maths.double(),
    failing(Status.OutOfRange, /^test.v1.Maths.Double: OUT_OF_RANGE$/),
  );
  const values = [];
  await assert.rejects(collect(maths.count(), values), failing(Status.Aborted));
  assert.deepEqual(values, [1]);
  const echo = client.service(EchoServiceClient).echo();
  await assert.rejects(echo, failing(Status.NotFound, /does not serve/));
});

test("a deadline ends the call at both ends", async () => {
  const { maths, link, lastSent } = connect(
    { double: hold, count: hold, sum: hold },
    { timeoutMs: 1 },
  );
  const calls = [
    () => maths.double(),
    () => maths.sum(numbers(1)),
    () => collect(maths.count({}, { timeoutMs: 1 })),
  ];
  for (const call of calls) {
    await assert.rejects(call, failing(Status.DeadlineExceeded, /within 1 ms/));
    assert.equal(lastSent(), "ClientError DeadlineExceeded");
    assert.equal(link.server.openCalls(), 0);
  }
  await assert.rejects(maths.double({}, { timeoutMs: NaN }), RangeError);
});

test("a deadline stops requests that never end, and closes their source", async () => {
  let isClosed = false;
  function* endless() {
    try {
      for (;;) yield { value: 0 };
    } finally {
      isClosed = true;
    }
  }
  await assert.rejects(
    connect().maths.sum(endless(), { timeoutMs: 20 }),
    failing(Status.DeadlineExceeded),
  );
  await settle();
  await settle();
  assert.ok(isClosed);
});

test("a signal cancels; one that is already aborted sends nothing", async () => {
  const { maths, link, lastSent } = connect({ double: hold });
  const controller = new AbortController();
  const call = maths.double({}, { signal: controller.signal, timeoutMs: Infinity });
  await settle();
  controller.abort("enough");
  await assert.rejects(call, { status: Status.Cancelled, cause: "enough" });
  assert.equal(lastSent(), "ClientError Cancelled");
  await assert.rejects(maths.double({}, { signal: controller.signal }), failing(Status.Cancelled));
  assert.equal(link.received.length, 2);
});

test("leaving a stream cancels it, and so does closing the client", async () => {
  const { maths, link, client } = connect({ count: (_, call) => (call.write({}), call.closed()) });
  for await (const response of maths.count()) if (response) break;
  assert.equal(link.server.openCalls(), 0);

  const open = assert.rejects(collect(maths.count()), failing(Status.Cancelled, /was closed/));
  await settle();
  assert.equal(link.server.openCalls(), 1);
  await client.close();
  await open;
  assert.equal(link.server.openCalls(), 0);
  await assert.rejects(maths.double(), failing(Status.Cancelled, /is closed/));
});

test("a bad request throws its own error, and cancels a call that had begun", async () => {
  const { maths, link, lastSent } = connect();
  await assert.rejects(maths.double({ value: "1" }), /^TypeError: Number.value must be an integer/);
  assert.equal(link.received.length, 0);
  await assert.rejects(maths.sum([{ value: 1 }, { valeu: 2 }]), /has no field valeu/);
  assert.equal(lastSent(), "ClientError Cancelled");
});

test("a link that fails is UNAVAILABLE, with the cause", async () => {
  const { maths, link } = connect();
  link.write = () => Promise.reject(new Error("unplugged"));
  await assert.rejects(maths.double(), failing(Status.Unavailable, /unplugged/));
});

test("each error that a client sends", async () => {
  const cases = [
    [{ type: PacketType.ServerStream }, Status.InvalidArgument],
    [{ type: PacketType.Response, payload: Uint8Array.of(8) }, Status.DataLoss],
  ];
  for (const [packet, status] of cases) {
    const { maths, reply, lastSent } = connect({ double: hold });
    const call = maths.double();
    await settle();
    reply(packet);
    await assert.rejects(call, failing(status));
    assert.equal(lastSent(), `ClientError ${Status[status]}`);
    reply({ type: PacketType.ServerStream });
    assert.equal(lastSent(), "ClientError FailedPrecondition");
  }
});

test("a reply without a call id suits the call, and all else is counted", async () => {
  const { maths, reply, link, client } = connect({ double: hold });
  const call = maths.double();
  await settle();
  const type = PacketType.Response;
  reply({ type, callId: link.received[0].callId + 1 });
  reply({ type, methodId: 5 });
  reply({ type, channelId: 2 });
  reply({ type: PacketType.Request });
  link.send(uiFrame(82, Uint8Array.of(0xff)));
  link.send(uiFrame(1, Uint8Array.of(1, 2, 3, 4)));
  link.send(uiFrame(82, Uint8Array.of(1)).with(3, 2));
  reply({ type, callId: 0, payload: Uint8Array.of(8, 2) });
  assert.deepEqual(await call, { value: 1 });
  assert.deepEqual(client.counters, { damagedFrames: 1, ignoredPackets: 3, latePackets: 2 });
  assert.equal(link.received.length, 1);
});

test("logs that a device streams unasked are left to flow", () => {
  const { link } = connect();
  const ids = { channelId: 1, serviceId: LOGS_SERVICE_ID, methodId: LISTEN_METHOD_ID };
  link.send(packetFrame({ type: PacketType.ServerStream, ...ids, callId: OPEN_CALL_ID }));
  assert.equal(link.received.length, 0);
});

test("responses that nobody reads are bounded", async () => {
  const values = [];
  const responses = connect().maths.count({ value: MAX_UNREAD_RESPONSES + 1 });
  await assert.rejects(collect(responses, values), failing(Status.ResourceExhausted, /unread/));
  assert.equal(values.length, MAX_UNREAD_RESPONSES);
});

test.run();
