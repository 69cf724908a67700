import assert from "node:assert/strict";
import { once } from "node:events";
import { spawn } from "node:child_process";
import { text } from "node:stream/consumers";
import { FrameAndTextDecoder } from "purslane/detokenizer";
import { RpcClient } from "purslane/rpc-client";
import { test } from "uvu";
import { PacketType } from "../../../src/core/rpc/packet.ts";
import { uiFrame } from "../../../src/core/hdlc.ts";
import { implement } from "../../../src/core/rpc/service.ts";
import { Status } from "../../../src/core/status.ts";
import { findMethod, loadMethods, protosOfBuild } from "../../../src/host/rpc/catalog.ts";
import { decodeJson, encodeJson } from "../../../src/host/rpc/json.ts";
import { decodeMessage } from "../../../src/host/rpc/messages.ts";
import { methodsOf } from "../../../src/host/rpc/methods.ts";
import { decodePacket, packetFrame } from "../../../src/host/rpc/packets.ts";
import { exposeAsPty } from "../../../src/host/serial/pty.ts";
import { PURSLANE } from "../../support/cli.ts";
import { importProto, reflect, TEST_PROTO } from "../../support/proto.ts";
import { loopback, MATHS_HANDLERS } from "../../support/rpc.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { exposeOnLoopback, fakeDevice, startPurslane, until } from "../../support/serial.ts";

const pb = await importProto({ "test.proto": TEST_PROTO });
const cwd = scratchFolder({
  "api/test.proto": TEST_PROTO,
  "other.proto": 'syntax = "proto3"; message M {} service Maths { rpc Sum(M) returns (M); }',
  "build/protos.json": '["../api/test.proto", "../deleted.proto"]',
  "build/tokens.csv":
    '00000001,          ,"","doubling"\n00000002,          ,"","■msg♦oops■level♦FATAL"\n',
  "bad/protos.json": "{",
});

const device = loopback([
  implement(pb.Maths, {
    ...MATHS_HANDLERS,
    double({ value }) {
      device.send(uiFrame(1, Uint8Array.of(1, 0, 0, 0)));
      return value < 0 ? Status.OutOfRange : { value: 2 * value };
    },
    count: (request, call) => (MATHS_HANDLERS.count(request, call), call.closed()),
  }),
]);
let pty;
test.before(async () => void (pty = await exposeAsPty(device)));
test.after(() => pty.close());

async function rpc(args, input = "") {
  const child = spawn(process.execPath, [...PURSLANE, "rpc", "--port", pty.path, ...args], { cwd });
  child.stdin.end(input);
  const ends = [text(child.stdout), text(child.stderr), once(child, "close")];
  const [stdout, stderr, [status]] = await Promise.all(ends);
  return { stdout, stderr, status };
}

test("a response goes to standard output and logs to standard error", async () => {
  const result = await rpc(["maths.double", '{"value": 21}']);
  assert.deepEqual(result, { stdout: '{"value":42}\n', stderr: "doubling\n", status: 0 });
});

test("with --json both go to standard output", async () => {
  const { stdout } = await rpc(["Double", "--json"]);
  assert.equal(stdout, '{"message":"doubling"}\n{"event":"response","response":{"value":0}}\n');
});

test("a status other than OK fails the command", async () => {
  const { stderr, status } = await rpc(["Maths.Double", '{"value": -1}']);
  assert.match(stderr, /purslane: test.v1.Maths.Double: OUT_OF_RANGE\n$/);
  assert.equal(status, 1);
});

test("a response that comes with another status than OK is not lost", async () => {
  const failing = fakeDevice();
  failing.write = async (bytes) => {
    for (const { payload } of new FrameAndTextDecoder().process(bytes)) {
      const reply = {
        type: PacketType.Response,
        status: Status.OutOfRange,
        payload: Uint8Array.of(8, 99),
      };
      failing.send(packetFrame({ ...decodePacket(payload), ...reply }));
    }
  };
  const call = new RpcClient(failing).service(pb.MathsClient).double({ value: 1 });
  const expected = decodeMessage(
    methodsOf(pb.MathsClient).find(({ handlerName }) => handlerName === "double").response,
    Uint8Array.of(8, 99),
  );
  assert.notEqual(expected.value, 0);
  await assert.rejects(call, { status: Status.OutOfRange, response: expected });

  const server = await exposeOnLoopback(failing);
  const command = startPurslane(["rpc", "--tcp", server.address, "Double"], { cwd });
  assert.equal(await command.ended, 1);
  await server.close();
  assert.deepEqual(command.records(), [expected]);
  assert.match(command.stderr, /Double: OUT_OF_RANGE\n$/);
});

test("a client stream comes from arguments or standard input", async () => {
  assert.equal((await rpc(["Sum", '{"value":1}', '{"value":2}'])).stdout, '{"value":3}\n');
  const { stdout } = await rpc(["Negate", "-"], '\ufeff{"value":1}\r\n\r\n{"value":2}');
  assert.equal(stdout, '{"value":-1}\n{"value":-2}\n');
});

test("--count and Ctrl-C cancel a stream", async () => {
  const counted = await rpc(["Count", '{"value":5}', "--count", "2"]);
  assert.deepEqual([counted.stdout, counted.status], ['{"value":1}\n{"value":2}\n', 0]);
  await until(() => device.server.openCalls() === 0);

  const command = startPurslane(["rpc", "--port", pty.path, "Count", '{"value":1}'], { cwd });
  await command.until(() => command.stdout === '{"value":1}\n');
  assert.equal(await command.interrupt(), 0);
  await until(() => device.server.openCalls() === 0);
});

test("a crash ends a stream that would otherwise wait for ever", async () => {
  const result = rpc(["Count"]);
  await until(() => device.server.openCalls() === 1);
  device.send(uiFrame(1, Uint8Array.of(2, 0, 0, 0)));
  const { stderr, status } = await result;
  assert.match(stderr, /FATAL oops\npurslane: test.v1.Maths.Count: the firmware crashed\n$/);
  assert.equal(status, 1);
});

test("a device that never answers gets a hint", async () => {
  const { stderr } = await rpc(["Double", "--channel", "2", "--timeout", "50ms"]);
  assert.match(
    stderr,
    /DEADLINE_EXCEEDED \(not done within 50 ms\); does the firmware call serveRpc/,
  );
});

test("without a method, the methods are listed", async () => {
  const { stdout } = await rpc(["--proto", "other.proto"]);
  assert.match(stdout, /^pw.rpc.EchoService.Echo {msg: string} -> {msg: string}$/m);
  assert.match(stdout, /^test.v1.Maths.Count {value: sint32} -> stream {value: sint32}$/m);
  assert.match(stdout, /^Maths.Sum {} -> {}$/m);
});

test("a method is found by any unambiguous end of its name", () => {
  const methods = loadMethods([...protosOfBuild(`${cwd}/build`), `${cwd}/other.proto`]);
  assert.equal(findMethod(methods, "/test.v1.Maths/Sum").name, "test.v1.Maths.Sum");
  assert.equal(findMethod(methods, "Maths.Sum").name, "Maths.Sum");
  assert.throws(() => findMethod(methods, "sum"), /any of test.v1.Maths.Sum, Maths.Sum/);
  assert.throws(() => findMethod(methods, "um"), /no method um among .*--proto/);
  assert.throws(() => protosOfBuild(`${cwd}/bad`), /not a list of .proto files/);
});

test("JSON takes protobuf's forms, shows zeros and explains a mistake", () => {
  const type = reflect("Plain");
  const given = {
    f1Value: "NaN",
    f2Value: 21.3,
    f11Value: "18446744073709551615",
    f15Value: "AQI=",
  };
  const json = decodeJson(type, encodeJson(type, JSON.stringify({ ...given, f16_value: "RED" })));
  assert.deepEqual(json, {
    ...json,
    ...given,
    f3Value: 0,
    f8Value: "0",
    f14Value: "",
    f16Value: "RED",
  });
  for (const wrong of ['{"valeu": 1}', '{"value": 1.5}', "{value: 1}", "[]"]) {
    const expected = { name: "UserError", message: /the request has the form {value: sint32}$/ };
    assert.throws(() => encodeJson(reflect("Number"), wrong), expected);
  }
});

test("standard input may be UTF-16, and is refused if it is no text", async () => {
  const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
  const sum = await rpc(["v1.Maths.Sum", "-"], utf16('{"value": 1}\r\n{"value": 2}\r\n'));
  assert.equal(sum.stdout, '{"value":3}\n');
  assert.equal((await rpc(["Double", "-"], utf16('{"value": 2}'))).stdout, '{"value":4}\n');
  for (const method of ["Double", "v1.Maths.Sum"]) {
    const { stderr } = await rpc([method, "-"], Buffer.of(0x7b, 0xe9));
    assert.equal(stderr, "purslane: standard input is not UTF-8; save it as that\n");
  }
});

test("a reader that leaves cancels the stream on the device", async () => {
  const args = ["rpc", "--port", pty.path, "Negate", "-"];
  const child = spawn(process.execPath, [...PURSLANE, ...args], { cwd });
  child.stdin.write('{"value": 1}\n');
  await once(child.stdout, "data");
  const openCalls = device.server.openCalls();
  child.stdout.destroy();
  child.stdin.write('{"value": 2}\n');
  assert.deepEqual(await once(child, "exit"), [0, null]);
  await until(() => device.server.openCalls() < openCalls);
});

test.run();
