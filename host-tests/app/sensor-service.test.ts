import assert from "node:assert/strict";
import { serveRpc } from "purslane/rpc";
import { RpcClient, Status } from "purslane/rpc-client";
import { Tmp102 } from "purslane/sensors";
import { Tmp102Part, useMockBoard } from "purslane/testing";
import { test } from "uvu";
import { sensorService } from "../../src/app/sensor-service.ts";
import { SensorClient } from "../../src/app/sensor.pb.ts";

let mock, run, sensor, server, unplug;
test.before.each(() => {
  mock = useMockBoard();
  assert.equal(mock.i2c.enable(), Status.Ok);
  unplug = mock.i2c.attach(new Tmp102Part(0x48, 21.5));
  server = serveRpc([sensorService(new Tmp102(mock.i2c))]);
  run = (call, limitMs) => mock.clock.run(call, limitMs);
  sensor = new RpcClient(mock.link(), { timeoutMs: Infinity }).service(SensorClient);
});
test.after.each(() => mock.restore());

test("Read gives the temperature, or the sensor's status", async () => {
  assert.deepEqual(await run(sensor.read()), { celsius: 21.5 });
  unplug();
  await assert.rejects(run(sensor.read()), { status: Status.Unavailable });
});

test("Watch sends so many readings and ends", async () => {
  const readings = sensor.watch({ periodMs: 10, count: 2 });
  assert.deepEqual((await run(readings.next(), 20)).value, { celsius: 21.5 });
  assert.deepEqual((await run(readings.next(), 20)).value, { celsius: 21.5 });
  assert.ok((await run(readings.next(), 20)).done);
});

test("an endless Watch ends with its client or its sensor", async () => {
  const cancelled = sensor.watch();
  await run(cancelled.next());
  await cancelled.return();
  await mock.clock.advance(2000);
  assert.deepEqual([server.openCalls(), mock.uart.takeSent().length], [0, 0]);

  const readings = sensor.watch();
  await run(readings.next());
  unplug();
  await assert.rejects(run(readings.next()), { status: Status.Unavailable });
});

test("a period out of range is refused", async () => {
  for (const periodMs of [9, 3_600_001]) {
    await assert.rejects(run(sensor.watch({ periodMs }).next()), { status: Status.OutOfRange });
  }
});

test.run();
