// What the build does for firmware with RPC, and without.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "uvu";
import { buildFirmware } from "../../support/firmware.ts";

const LOGS = 'import { log } from "purslane/log";\nlog.info("hello");\n';
const textOf = (path) => readFileSync(path, "latin1");

test("firmware holds only the RPC that it uses", async () => {
  const marks = [
    "processPacket",
    "ProtoReader",
    "FrameDecoder",
    "getStatus",
    "LogEntryEncoder",
    "requestType",
  ];
  const marksIn = async (source) => {
    const elf = textOf((await buildFirmware(LOGS + source)).elfPath);
    return marks.filter((mark) => elf.includes(mark));
  };
  assert.deepEqual(await marksIn(""), []);
  const serving = (services) =>
    `import { ${services}, serveRpc } from "purslane/rpc"; serveRpc([${services}]);`;
  assert.deepEqual(await marksIn(serving("echoService")), marks.slice(0, 3));
  assert.deepEqual(await marksIn(serving("logService, deviceService")), marks.slice(0, 5));
});

test("an MTU that cannot hold its packets fails the build at the user's line", async () => {
  const source = `import { board } from "purslane/board";
    import { createRpcServer, fixedMtu, FixedMtuChannelOutput } from "purslane/rpc";
    const output = new FixedMtuChannelOutput(board.uart, fixedMtu(512, 241));
    createRpcServer([], [{ id: 1, output }]);`;
  await assert.rejects(buildFirmware(source), /main.ts:3:.*a framed RPC packet may exceed the MTU/);
});

test("a console queue too small for a frame fails the build", async () => {
  const source = 'import { serveRpc } from "purslane/rpc"; serveRpc([]);';
  const settings = { rpcMtu: 2048, logQueueBytes: 1024 };
  await assert.rejects(buildFirmware(source, { settings }), /raise logQueueBytes or lower rpcMtu/);
  await buildFirmware(LOGS, { settings });
});

test("a fault in an imported .proto fails the build with its line", async () => {
  const files = {
    "main.ts": 'import { decodeA } from "./a.pb.ts"; void decodeA;',
    "a.proto": 'syntax = "proto3";\nmessage A { map<int32, int32> m = 1; }',
  };
  await assert.rejects(buildFirmware(files), /a.proto:2: A.m: map fields are not supported/);
});

test.run();
