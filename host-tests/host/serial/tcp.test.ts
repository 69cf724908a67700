import assert from "node:assert/strict";
import { echoService } from "purslane/rpc";
import { EchoServiceClient, openTcp, RpcClient, Status } from "purslane/rpc-client";
import { test } from "uvu";
import { parseTcpAddress } from "../../../src/host/serial/tcp-link.ts";
import { logFrame, TOKENS_CSV } from "../../support/logs.ts";
import { loopback } from "../../support/rpc.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { exposeOnLoopback, fakeDevice, startPurslane } from "../../support/serial.ts";

const cwd = scratchFolder({ "build/tokens.csv": TOKENS_CSV });

test("addresses are read in their usual forms", () => {
  for (const [address, host, port] of [
    ["tcp://bench.test:4000", "bench.test", 4000],
    ["[::1]:33000", "::1", 33000],
    ["33000", "localhost", 33000],
    [":1", "localhost", 1],
  ]) {
    assert.deepEqual(parseTcpAddress(address), { host, port });
  }
  for (const bad of ["", "bench", "bench:0", "bench:65536", "::1:5", "http://bench:80"]) {
    assert.throws(() => parseTcpAddress(bad), /is not a TCP address/);
  }
});

test("the monitor follows a server that goes away and comes back", async () => {
  const device = fakeDevice();
  let server = await exposeOnLoopback(device);
  const monitor = startPurslane(["monitor", "--tcp", server.address, "--json"], { cwd });
  const story = () => monitor.records().map(({ event, message }) => event ?? message);
  for (const count of [1, 2]) {
    await monitor.until(() => server.sockets.size > 0);
    device.send(logFrame("count", count));
    await monitor.until(() => story().includes(`count ${count}`));
    await server.close();
    await monitor.until(() => story().at(-1) === "disconnected");
    if (count === 1) server = await exposeOnLoopback(device, server.port);
  }
  assert.equal(await monitor.interrupt(), 0);
  assert.equal(story().join(), "connected,count 1,disconnected,connected,count 2,disconnected");
  assert.equal(monitor.records()[0].port, `tcp://${server.address}`);
});

test("the command and the library call a device, and say when it has gone", async () => {
  const server = await exposeOnLoopback(loopback([echoService]));
  const call = () =>
    startPurslane(["rpc", "-p", `tcp://${server.address}`, "Echo", '{"msg":"hi"}'], { cwd });
  const answered = call();
  assert.deepEqual([await answered.ended, answered.stdout], [0, '{"msg":"hi"}\n']);

  const link = await openTcp("127.0.0.1", server.port);
  const echo = new RpcClient(link).service(EchoServiceClient);
  assert.deepEqual(await echo.echo({ msg: "~" }), { msg: "~" });
  await server.close();
  await link.closed;
  await assert.rejects(echo.echo({}), { status: Status.Unavailable });

  const refused = call();
  assert.equal(await refused.ended, 1);
  assert.equal(refused.stderr, `purslane: nothing is listening at tcp://${server.address}\n`);
});

test.run();
