import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  CapturedLogs,
  FakeClock,
  MockAnalogInput,
  MockLine,
  MockPwmOutput,
  MockSpiBus,
  MockTemperatureSensor,
  SpiEchoPart,
} from "../../src/api/host/testing.ts";
import { Status } from "../../src/core/status.ts";
import { analogContract } from "../../src/contracts/analog-contract.ts";
import { pwmContract } from "../../src/contracts/pwm-contract.ts";
import { spiContract } from "../../src/contracts/spi-contract.ts";

let clock: FakeClock;
let logs: CapturedLogs;
test.before.each(() => void ([clock, logs] = [new FakeClock(), new CapturedLogs()]));
test.after.each(() => (clock.restore(), logs.restore()));

const spiOn = (bus: MockSpiBus, hasParts: boolean, partMode = (mode: number) => mode) =>
  spiContract({
    bus,
    hasParts,
    chipSelect(mode, options) {
      const cs = new MockLine(options);
      if (hasParts) bus.attach(new SpiEchoPart({ mode: partMode(mode) }), { cs });
      return cs;
    },
  });

test("MockSpiBus keeps the spi contract, with parts and in loopback", async () => {
  for (const loopback of [false, true]) {
    const { failures, passed } = await clock.run(
      spiOn(new MockSpiBus(clock, { loopback }), !loopback),
    );
    assert.equal(failures, []);
    assert.ok(passed > 370);
  }
});

test("the spi contract fails a bus that only says Ok", async () => {
  const bus = Object.assign(new MockSpiBus(clock), { writeRead: () => Status.Ok });
  const { failures } = await clock.run(spiOn(bus, true));
  assert.ok(failures.some((failure) => failure.startsWith("mode 2, 16 bits, 64 and 64")));
  assert.ok(failures.some((failure) => failure.startsWith("500 bytes at")));
});

test("MockAnalogInput keeps the analog contract", () => {
  const inputs: MockAnalogInput[] = [];
  const { failures, passed } = analogContract({
    input: (options) => inputs[inputs.push(new MockAnalogInput({ ...options, pin: "A" })) - 1],
    drive: (isHigh) => inputs.forEach((input) => (input.volts = isHigh ? 3.3 : 0)),
    steady: { input: new MockAnalogInput({ volts: 1.234 }), microvolts: 1_234_000 },
    sensor: new MockTemperatureSensor(40),
    celsius: [39, 41],
  });
  assert.equal(failures, []);
  assert.ok(passed > 35);
});

test("MockPwmOutput keeps the pwm contract", async () => {
  const probe = new MockLine({ provides: ["input"] });
  const contract = pwmContract({
    output: (options) => new MockPwmOutput({ ...options, wiredTo: { line: probe, clock } }),
    partner: (options, sharesWith) => new MockPwmOutput({ ...options, sharesWith }),
    probe,
  });
  const { failures, passed } = await clock.run(contract);
  assert.equal(failures, []);
  assert.ok(passed > 70);
});

test.run();
