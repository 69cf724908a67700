import assert from "node:assert/strict";
import { deviceService, echoService, serveRpc } from "purslane/rpc";
import { DeviceClient, EchoServiceClient, RpcClient } from "purslane/rpc-client";
import { useMockBoard } from "purslane/testing";
import { test } from "uvu";
import { EchoService } from "../../../src/core/rpc/echo.pb.ts";
import { PacketType } from "../../../src/core/rpc/packet.ts";
import { packetFrame } from "../../../src/host/rpc/packets.ts";
import { requestBootloader } from "../../../src/host/rpc/reboot.ts";
import { fakeDevice } from "../../support/serial.ts";

const ECHO = {
  type: PacketType.Request,
  channelId: 1,
  serviceId: EchoService.id,
  methodId: EchoService.methods[0].id,
  callId: 1,
};

let mock, link, run, client;
test.before.each(() => {
  mock = useMockBoard();
  link = mock.link();
  run = (call) => mock.clock.run(call);
  client = new RpcClient(link, { timeoutMs: Infinity });
});
test.after.each(() => mock.restore());

test("requests that came before serveRpc, or in one burst, are all answered", async () => {
  const { echo } = client.service(EchoServiceClient);
  const texts = ["a", "b", "c", "d"];
  const calls = Promise.all(texts.map((msg) => echo({ msg })));
  await mock.clock.advance(5);
  serveRpc([echoService]);
  assert.deepEqual(
    (await run(calls)).map(({ msg }) => msg),
    texts,
  );
});

test("a stalled UART costs replies, which are counted, and leaves logs their share", async () => {
  const server = serveRpc([echoService]);
  const payload = Uint8Array.of(10, 100, ...new Uint8Array(100).fill(65));
  mock.uart.holdOutput(true);
  const queue = mock.uart.transmitQueue;
  while (server.counters.unsentPackets === 0) {
    mock.uart.receive(packetFrame({ ...ECHO, payload }));
    await mock.clock.advance(1);
    assert.ok(queue.free() >= 512);
  }
  mock.uart.holdOutput(false);
  assert.deepEqual(await run(client.service(EchoServiceClient).echo({ msg: "on" })), { msg: "on" });
});

test("a reboot is refused without the device service, and needs an answer", async () => {
  serveRpc([echoService]);
  assert.match(await run(requestBootloader(link, Infinity)), /does not serve deviceService/);
  assert.match(await run(requestBootloader(fakeDevice(), 1)), /does not answer RPC/);
  assert.deepEqual(mock.reboots, []);
});

test("a mock board reports its status, with no heap", async () => {
  serveRpc([deviceService]);
  await mock.clock.advance(2000);
  const status = await run(client.service(DeviceClient).getStatus());
  assert.deepEqual([status.uptimeSeconds, status.memoryInUse, status.openCalls], [2, 0, 1]);
});

test("a burst larger than the receive buffer waits on a mock link", async () => {
  serveRpc([echoService]);
  const { echo } = new RpcClient(link).service(EchoServiceClient);
  const msg = "x".repeat(400);
  const replies = await run(Promise.all(Array.from({ length: 10 }, () => echo({ msg }))));
  assert.deepEqual(replies, Array(10).fill({ msg }));
  assert.equal(mock.uart.counters().lostBytes, 0);
});

test("the deadline of an oversized request says why", async () => {
  serveRpc([echoService]);
  const { echo } = new RpcClient(link).service(EchoServiceClient);
  await assert.rejects(run(echo({ msg: "x".repeat(2000) })), /had 2003 bytes.*rpcMtu/);
  await link.close();
  await assert.rejects(run(echo()), /is closed/);
});

test.run();
