import assert from "node:assert/strict";
import { setImmediate as settle } from "node:timers/promises";
import fc from "fast-check";
import { test } from "uvu";
import { setLogSink } from "../../../src/core/log.ts";
import { MAX_UNREAD_REQUESTS } from "../../../src/core/rpc/call.ts";
import { OPEN_CALL_ID, PacketType } from "../../../src/core/rpc/packet.ts";
import { Server } from "../../../src/core/rpc/server.ts";
import { implement } from "../../../src/core/rpc/service.ts";
import { Status } from "../../../src/core/status.ts";
import { tokenHash } from "../../../src/core/token-hash.ts";
import { decodePacket, encodePacket } from "../../../src/host/rpc/packets.ts";
import { decodeWith, encodeWith, importProto, TEST_PROTO } from "../../support/proto.ts";
import { MATHS_HANDLERS } from "../../support/rpc.ts";

const { Request, ClientStream, ClientError, ClientRequestCompletion } = PacketType;
const pb = await importProto({ "test.proto": TEST_PROTO });

/** A server whose replies are lines such as `Response #1 Ok 4`. */
function serve(handlers = {}, options = {}) {
  const replies = [];
  const rig = { nowUs: 0, outputStatus: Status.Ok, logs: [] };
  const output = (prefix) => ({
    maxPacketBytes: 64,
    send(bytes, size) {
      const { type, callId, status, payload } = decodePacket(bytes.subarray(0, size));
      const value = payload.length > 0 ? ` ${decodeWith(pb.decodeNumber, payload).value}` : "";
      replies.push(`${prefix}${PacketType[type]} #${callId} ${Status[status]}${value}`);
      return rig.outputStatus;
    },
  });
  const service = implement(pb.Maths, { ...MATHS_HANDLERS, ...handlers });
  const channels = [
    { id: 1, output: output("") },
    { id: 2, output: output("on 2: ") },
  ];
  const server = new Server([service], channels, () => rig.nowUs >>> 0, options);
  setLogSink((level, _format, args) => rig.logs.push(`${level} ${args.join(" ")}`));
  return Object.assign(rig, {
    server,
    service,
    send(type, method, { value = 0, ...fields } = {}) {
      const ids = { channelId: 1, serviceId: pb.Maths.id, methodId: tokenHash(method), callId: 1 };
      const payload = encodeWith(pb.encodeNumber, { value });
      return server.processPacket(encodePacket({ type, ...ids, payload, ...fields }));
    },
    async expect(...expected) {
      await settle();
      assert.deepEqual(replies.splice(0), expected);
    },
    takeReplies: () => replies.splice(0),
  });
}

/** Handlers that keep their calls open, in `calls`. */
function holding() {
  const calls = [];
  const hold = (_first, call) => (calls.push(call), call.closed());
  return { calls, ...serve({ count: hold, sum: hold, negate: hold }) };
}

test("each kind of call", async () => {
  const { send, expect, server } = serve();
  send(Request, "Double", { value: 21, callId: 300 });
  await expect("Response #300 Ok 42");
  send(Request, "Count", { value: 2 });
  await expect("ServerStream #1 Ok 1", "ServerStream #1 Ok 2", "Response #1 Ok");
  for (const method of ["Sum", "Negate"]) {
    send(Request, method);
    for (const value of [3, 0, 4]) send(ClientStream, method, { value });
    send(ClientRequestCompletion, method);
    send(ClientRequestCompletion, method);
    const streamed = ["ServerStream #1 Ok -3", "ServerStream #1 Ok", "ServerStream #1 Ok -4"];
    await expect(...(method === "Sum" ? ["Response #1 Ok 7"] : [...streamed, "Response #1 Ok"]));
  }
  assert.equal(server.openCalls(), 0);
});

test("a handler may return a status, at once or later, even before the requests end", async () => {
  const { send, expect } = serve({
    double: () => Status.OutOfRange,
    sum: async (call) => (await call.read(), Status.Aborted),
  });
  send(Request, "Double");
  send(Request, "Sum", { callId: 2 });
  send(ClientStream, "Sum", { callId: 2 });
  await expect("Response #1 OutOfRange", "Response #2 Aborted");
});

test("a throw, a rejection or an unencodable response fails the call and logs why", async () => {
  const thrower = (error) => () => {
    throw error;
  };
  const failures = [
    [thrower(new TypeError("oops")), /^ERROR double TypeError: oops $/],
    [thrower(Object.create(null)), /unprintable/],
    [() => Promise.reject(new Error("later")), /Error: later/],
    [() => ({ value: 0.5 }), /not an integer/],
    [async () => ({ value: 0.5 }), /not an integer/],
  ];
  for (const [double, reason] of failures) {
    const { send, expect, logs, server } = serve({ double });
    send(Request, "Double");
    await expect("ServerError #1 Internal");
    assert.match(logs.join("\n"), reason);
    assert.deepEqual([server.openCalls(), server.counters.failedCalls], [0, 1]);
  }
});

test("a response that is too large is INTERNAL, in a stream too", async () => {
  const { send, expect, logs } = serve({ mirror: () => ({ plain: { f14Value: "x".repeat(50) } }) });
  send(Request, "Mirror");
  await expect("ServerError #1 Internal");
  assert.match(logs[0], /too large/);

  const held = holding();
  held.send(Request, "Count");
  assert.equal(held.calls[0].write({ value: NaN }), Status.Internal);
  assert.equal(held.calls[0].write({ value: 1 }), Status.FailedPrecondition);
  await held.expect("ServerError #1 Internal");
});

test("every error reply", async () => {
  const { send, expect, server } = holding();
  const undecodable = { payload: Uint8Array.of(8) };
  const cases = [
    ["NotFound", [Request, "Nope"]],
    ["NotFound", [Request, "Double", { serviceId: 5 }]],
    ["NotFound", [ClientStream, "Nope"]],
    ["FailedPrecondition", [ClientStream, "Sum"]],
    ["FailedPrecondition", [ClientRequestCompletion, "Sum"]],
    [
      "FailedPrecondition",
      [Request, "Sum"],
      [ClientRequestCompletion, "Sum"],
      [ClientStream, "Sum"],
    ],
    ["InvalidArgument", [Request, "Count"], [ClientStream, "Count"]],
    ["DataLoss", [Request, "Double", undecodable]],
    ["DataLoss", [Request, "Sum"], [ClientStream, "Sum", undecodable]],
  ];
  for (const [status, ...packets] of cases) {
    for (const packet of packets) assert.equal(send(...packet), Status.Ok);
    await expect(`ServerError #1 ${status}`);
    assert.equal(server.openCalls(), 0);
  }
  assert.equal(server.counters.failedCalls, cases.length);
});

test("what cannot be answered is counted, with a local status; errors get no reply", async () => {
  const { send, expect, server } = serve();
  assert.equal(server.processPacket(Uint8Array.of(0x2a, 9, 1)), Status.DataLoss);
  assert.equal(send(Request, "Double", { channelId: 0 }), Status.DataLoss);
  assert.equal(send(6, "Double"), Status.DataLoss);
  assert.equal(send(PacketType.Response, "Double"), Status.InvalidArgument);
  assert.equal(send(PacketType.ServerError, "Nope"), Status.InvalidArgument);
  assert.equal(send(Request, "Double", { channelId: 3 }), Status.Unavailable);
  assert.equal(send(ClientError, "Double"), Status.Ok);
  assert.equal(send(ClientError, "Nope"), Status.Ok);
  await expect();
  assert.deepEqual(server.counters, { ignoredPackets: 6, unsentPackets: 0, failedCalls: 0 });
});

test("a cancelled call wakes its handler and sends nothing more", async () => {
  const { send, expect, calls, server } = holding();
  send(Request, "Negate");
  const [call] = calls;
  const reads = [call.read(), call.read()];
  send(ClientStream, "Negate", { value: 5 });
  send(ClientError, "Negate", { status: Status.Cancelled });
  assert.deepEqual(await Promise.all(reads), [{ value: 5 }, undefined]);
  assert.equal(await call.closed(), Status.Cancelled);
  assert.equal(call.write({ value: 1 }), Status.FailedPrecondition);
  assert.deepEqual([call.isOpen, server.openCalls()], [false, 0]);
  await expect();
});

test("a call is its channel, method and id; a request with the same three replaces it", async () => {
  const { send, expect, calls } = holding();
  send(Request, "Count");
  send(Request, "Count", { callId: 2 });
  send(Request, "Count", { channelId: 2 });
  send(Request, "Negate");
  send(Request, "Count");
  assert.deepEqual(
    calls.map((call) => call.isOpen),
    [false, true, true, true, true],
  );
  assert.equal(await calls[0].closed(), Status.Cancelled);
  calls[2].write({ value: 9 });
  await expect("on 2: ServerStream #1 Ok 9");
});

test("ids 0 and 0xFFFFFFFF match any call", () => {
  for (const callId of [0, OPEN_CALL_ID]) {
    const { send, calls } = holding();
    send(Request, "Count", { callId: 77 });
    send(ClientError, "Count", { callId });
    assert.equal(calls[0].isOpen, false);
  }
});

test("an unrequested call adopts the first id that it hears", async () => {
  const { send, expect, calls, server, service } = holding();
  assert.equal(server.openUnrequested(service, "nope"), Status.NotFound);
  assert.equal(server.openUnrequested(service, "negate", 3), Status.Unavailable);
  assert.equal(server.openUnrequested(service, "negate"), Status.Ok);
  calls[0].write({ value: 1 });
  send(ClientStream, "Negate", { callId: 8 });
  send(ClientStream, "Negate", { callId: 9 });
  calls[0].write({ value: 2 });
  const refusal = "ServerError #9 FailedPrecondition";
  await expect(`ServerStream #${OPEN_CALL_ID} Ok 1`, refusal, "ServerStream #8 Ok 2");
});

test("a full server refuses calls, until one has been silent for ten seconds", async () => {
  const calls = [];
  const rig = serve({ count: (_, call) => (calls.push(call), call.closed()) }, { maxCalls: 3 });
  rig.nowUs = 2 ** 32 - 5e6;
  for (const callId of [1, 2, 3]) {
    rig.send(Request, "Count", { callId });
    rig.nowUs += 1;
  }
  rig.nowUs += 9e6;
  calls[0].write({});
  rig.send(Request, "Double", { callId: 4 });
  await rig.expect("ServerStream #1 Ok", "ServerError #4 ResourceExhausted");
  rig.nowUs += 2e6;
  rig.send(Request, "Double", { callId: 5 });
  await rig.expect("ServerError #2 Aborted", "Response #5 Ok");
});

test("requests that a handler leaves unread are bounded", async () => {
  const { send, expect } = holding();
  send(Request, "Sum");
  for (let i = 0; i < MAX_UNREAD_REQUESTS; i++) send(ClientStream, "Sum");
  await expect();
  send(ClientStream, "Sum");
  await expect("ServerError #1 ResourceExhausted");
});

test("a packet that the output refuses is counted, and a writer is told", () => {
  let written;
  const rig = serve({ count: (_, call) => void (written = call.write({})) });
  rig.outputStatus = Status.Unavailable;
  rig.send(Request, "Count");
  assert.deepEqual([written, rig.server.counters.unsentPackets], [Status.Unavailable, 2]);
});

test("a service or channel given twice is refused", () => {
  const { service } = serve();
  const channel = { id: 1, output: { maxPacketBytes: 64 } };
  assert.throws(() => new Server([service, service], [channel], Date.now), /distinct ids/);
  assert.throws(() => new Server([service], [channel, channel], Date.now), /distinct ids/);
  assert.throws(() => new Server([service], [{ ...channel, id: 0 }], Date.now), /above 0/);
});

test("any packets in any order keep the server within its bounds and answering", async () => {
  const packet = fc.record({
    type: fc.nat(9),
    method: fc.constantFrom("Double", "Sum", "Negate", "Nope"),
    callId: fc.oneof(fc.nat(12), fc.constant(OPEN_CALL_ID)),
    payload: fc.oneof(fc.constant(Uint8Array.of(8, 2)), fc.uint8Array({ maxLength: 4 })),
  });
  const property = fc.asyncProperty(fc.array(packet, { size: "large" }), async (packets) => {
    const rig = serve();
    for (const { type, method, ...fields } of packets) {
      rig.send(type, method, fields);
      assert.ok(rig.server.openCalls() <= 8);
    }
    await settle();
    rig.takeReplies();
    rig.nowUs += 11e6;
    rig.send(Request, "Double", { value: 4, callId: 99 });
    assert.equal(rig.takeReplies().at(-1), "Response #99 Ok 8");
  });
  await fc.assert(property, { seed: 82, numRuns: 30 });
});

test.run();
