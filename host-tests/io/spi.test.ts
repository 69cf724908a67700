import { test } from "uvu";
import * as assert from "uvu/assert";
import { SpiDevice, SpiInitiator } from "../../src/api/device/spi.ts";
import { MockLine } from "../../src/api/host/testing.ts";
import { Status } from "../../src/core/status.ts";
import { State } from "../../src/io/digital-io/digital-io.ts";

/** A bus of a user's own, with only what the class asks for. It throws at a byte of 0xff. */
class OwnBus extends SpiInitiator {
  sent: number[] = [];
  nearestFrequencyHz = (frequencyHz: number) => frequencyHz;
  configure = () => Status.Ok;
  writeRead(bytes: Uint8Array) {
    if (bytes[0] === 0xff) throw new Error("broken");
    this.sent.push(...bytes);
    return Status.Ok;
  }
}

function deviceOn(bus: SpiInitiator) {
  const select = new MockLine();
  const device = new SpiDevice(bus, select, { frequencyHz: 1000 });
  assert.is(device.enable(), Status.Ok);
  return { device, select };
}

test("awaited transfers keep their order, and one that throws frees the bus", async () => {
  const bus = new OwnBus();
  const [first, second] = [deviceOn(bus), deviceOn(bus)];
  const calls = [1, 0xff, 2, 3].map((byte, i) =>
    (i % 2 ? second : first).device.writeAsync(Uint8Array.of(byte)),
  );
  const outcomes = (await Promise.allSettled(calls)).map(({ status }) => status);
  assert.equal(outcomes, ["fulfilled", "rejected", "fulfilled", "fulfilled"]);
  assert.equal([bus.sent, second.select.state], [[1, 2, 3], State.Inactive]);
});

test("a long queue of transfers that all fail does not overflow the stack", async () => {
  const bus = new OwnBus();
  const { device } = deviceOn(bus);
  const calls = Array.from({ length: 20_000 }, () => device.writeAsync(Uint8Array.of(1)));
  bus.configure = () => Status.Internal;
  const statuses = await Promise.all(calls);
  assert.equal([statuses[0], new Set(statuses.slice(1))], [Status.Ok, new Set([Status.Internal])]);
});

test.run();
