import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Bme280 } from "../../../src/api/device/sensors.ts";
import {
  Bme280Part,
  MemoryPart,
  SpyInitiator,
  useMockBoard,
  type MockBoard,
} from "../../../src/api/host/testing.ts";
import { Status } from "../../../src/core/status.ts";
import { parseCalibration } from "../../../src/drivers/sensors/bme280-calibration.ts";

let mock: MockBoard;
test.before.each(() => {
  mock = useMockBoard();
  void mock.i2c.enable();
});
test.after.each(() => mock.restore());

function assertNear(actual: number, expected: number, tolerance: number) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not near ${expected}`);
}

/**
 * Plain registers that hold the worked example of Bosch's BMP280 datasheet, whose temperature and
 * pressure formulas the BME280 shares. Bosch gives no example for humidity.
 */
function attachExample() {
  const part = new MemoryPart(0x76);
  const trim = [27504, 26435, -1000, 36477, -10685, 3024, 2855, 140, -7, 15500, -14600, 6000];
  trim.forEach((word, i) => part.bytes.set([word & 0xff, (word >> 8) & 0xff], 0x88 + 2 * i));
  part.bytes[0xd0] = 0x60;
  // dig_H1 to dig_H6 are 75, 362, 0, 315, 50 and 30.
  part.bytes[0xa1] = 75;
  part.bytes.set([0x6a, 0x01, 0x00, 0x13, 0x2b, 0x03, 0x1e], 0xe1);
  // 415148, 519888 and 32768.
  part.bytes.set([0x65, 0x5a, 0xc0, 0x7e, 0xed, 0x00, 0x80, 0x00], 0xf7);
  mock.i2c.attach(part);
  return part.bytes;
}

const measure = (sensor = new Bme280(mock.i2c)) => mock.clock.run(sensor.measure());

test("the worked example gives Bosch's results", async () => {
  attachExample();
  const { value } = await measure();
  assertNear(value.celsius, 25.08, 0.005);
  assertNear(value.pascals, 100653.27, 0.02);
  // The datasheet's integer routine gives 71319 / 1024.
  assertNear(value.humidityPercent, 71319 / 1024, 0.01);
});

test("the packed humidity trims keep their signs", () => {
  const second = Uint8Array.of(0xff, 0xff, 0xff, 0xff, 0xde, 0xff, 0xfc);
  assert.equal(
    parseCalibration(new Uint8Array(26).fill(0xff), second).h.slice(1),
    [255, -1, 255, -2, -3, -4],
  );
});

test("readings follow the part over its operating range", async () => {
  const part = new Bme280Part();
  mock.i2c.attach(part);
  const sensor = new Bme280(mock.i2c);
  const conditions = fc.record({
    celsius: fc.integer({ min: -40, max: 85 }),
    pascals: fc.integer({ min: 30_000, max: 110_000 }),
    humidityPercent: fc.integer({ min: 0, max: 100 }),
  });
  const property = fc.asyncProperty(conditions, async (expected) => {
    Object.assign(part, expected);
    const { value } = await measure(sensor);
    assertNear(value.celsius, expected.celsius, 0.01);
    assertNear(value.pascals, expected.pascals, 0.3);
    assertNear(value.humidityPercent, expected.humidityPercent, 0.01);
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

test("humidity is set up before the forced measurement, which gets its full time", async () => {
  attachExample();
  const spy = new SpyInitiator(mock.i2c);
  const sensor = new Bme280(spy, { oversampling: 16 });
  await measure(sensor);
  spy.transfers.length = 0;
  const startUs = mock.clock.nowUs;
  await measure(sensor);
  assert.equal(
    spy.transfers.map(({ messages }) => [...messages[0].bytes]),
    [[0xf2, 0x05], [0xf4, 0xb5], [0xf3], [0xf7]],
  );
  assertNear(mock.clock.nowUs - startUs, 115_000, 2000);
});

test("each failure has its own status, and the sensor recovers", async () => {
  const sensor = new Bme280(mock.i2c);
  assert.is((await measure(sensor)).status, Status.Unavailable);
  const registers = attachExample();
  const faults = [
    [0xd0, [0x58], Status.NotFound],
    [0x8e, [0, 0], Status.DataLoss],
    [0xf3, [0x08], Status.DeadlineExceeded],
    [0xf7, [0x80, 0, 0, 0x80, 0, 0], Status.DataLoss],
  ];
  for (const [register, bytes, status] of faults) {
    const sound = registers.slice();
    registers.set(bytes, register);
    assert.equal(await measure(sensor), { status });
    registers.set(sound);
  }
  const first = sensor.measure();
  assert.is((await sensor.measure()).status, Status.FailedPrecondition);
  assert.is((await mock.clock.run(first)).status, Status.Ok);
  assert.is(
    (await measure(new Bme280(mock.i2c, { oversampling: 3 }))).status,
    Status.InvalidArgument,
  );
});

test.run();
