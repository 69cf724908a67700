import { test } from "uvu";
import * as assert from "uvu/assert";
import { Address } from "../../../src/api/device/i2c.ts";
import { Tmp102 } from "../../../src/api/device/sensors.ts";
import {
  MockInitiator,
  Tmp102Part,
  useMockBoard,
  writeTransaction,
  type MockBoard,
} from "../../../src/api/host/testing.ts";
import { Status } from "../../../src/core/status.ts";

const address = Address.sevenBit(0x48);
const reads = (register: number, word: number) => ({
  status: Status.Ok,
  address,
  write: [register],
  read: [word >> 8, word & 0xff],
});
const writes = (register: number, word: number) =>
  writeTransaction(Status.Ok, address, [register, word >> 8, word & 0xff]);
const POWER_UP_CONFIGURATION = 0x60a0;

// prettier-ignore
const TWELVE_BIT_TABLE = [
  [127.9375, 0x7ff], [100, 0x640], [80, 0x500], [75, 0x4b0], [50, 0x320], [25, 0x190],
  [0.25, 0x004], [0, 0x000], [-0.25, 0xffc], [-25, 0xe70], [-55, 0xc90],
];
// prettier-ignore
const THIRTEEN_BIT_TABLE = [
  [150, 0x0960], [128, 0x0800], [127.9375, 0x07ff], [25, 0x0190], [0, 0x0000],
  [-0.25, 0x1ffc], [-25, 0x1e70], [-55, 0x1c90],
];

let mock: MockBoard;
test.before.each(() => void (mock = useMockBoard()));
test.after.each(() => mock.restore());

test("readings match the datasheet's two tables", () => {
  const cases = [
    ...TWELVE_BIT_TABLE.map(([celsius, code]) => [celsius, code << 4]),
    ...THIRTEEN_BIT_TABLE.map(([celsius, code]) => [celsius, (code << 3) | 1]),
  ];
  const bus = new MockInitiator(cases.map(([, word]) => reads(0, word)));
  const sensor = new Tmp102(bus);
  for (const [value] of cases) assert.equal(sensor.readCelsius(), { status: Status.Ok, value });
  assert.is(bus.finalize(), Status.Ok);
});

test("configure changes only what it is given, and starts no conversion", () => {
  const bus = new MockInitiator([
    reads(1, POWER_UP_CONFIGURATION),
    writes(1, 0x60f0),
    reads(1, 0xe1f0),
    writes(1, 0x6030),
  ]);
  const sensor = new Tmp102(bus);
  assert.is(sensor.configure({ rateHz: 8, extended: true }), Status.Ok);
  assert.is(sensor.configure({ rateHz: 0.25, shutdown: false }), Status.Ok);
  assert.is(sensor.configure({ rateHz: 2 }), Status.InvalidArgument);
  assert.is(bus.finalize(), Status.Ok);
});

test("alert limits take the format of the mode", () => {
  const bus = new MockInitiator([
    ...[reads(1, POWER_UP_CONFIGURATION), writes(2, 0x4b00), writes(3, 0x5000)],
    reads(1, POWER_UP_CONFIGURATION),
    ...[reads(1, 0x60b0), writes(2, 0x1c90 << 3), writes(3, 0x0960 << 3)],
  ]);
  const sensor = new Tmp102(bus);
  assert.is(sensor.setAlertLimits(75, 80), Status.Ok);
  assert.is(sensor.setAlertLimits(-55, 150), Status.OutOfRange);
  assert.is(sensor.setAlertLimits(-55, 150), Status.Ok);
  assert.is(sensor.setAlertLimits(80, 75), Status.InvalidArgument);
  assert.is(bus.finalize(), Status.Ok);
});

test("measureOnce takes one fresh reading and leaves the part shut down", async () => {
  const part = new Tmp102Part(0x49, 20);
  mock.i2c.attach(part);
  void mock.i2c.enable();
  const sensor = new Tmp102(mock.i2c, { address: 0x49 });
  assert.is((await mock.clock.run(sensor.measureOnce())).value, 20);
  part.celsius = -3.5;
  assert.is(sensor.readCelsius().value, 20);
  assert.is((await mock.clock.run(sensor.measureOnce())).value, -3.5);
});

test("a conversion that never ends, and a missing part, are errors", async () => {
  const bus = new MockInitiator([reads(1, 0x61a0), writes(1, 0xe1a0), reads(1, 0x61a0)]);
  assert.equal(await mock.clock.run(new Tmp102(bus).measureOnce()), {
    status: Status.DeadlineExceeded,
  });
  assert.is(bus.finalize(), Status.Ok);
  void mock.i2c.enable();
  assert.equal(new Tmp102(mock.i2c).readCelsius(), { status: Status.Unavailable });
});

test.run();
