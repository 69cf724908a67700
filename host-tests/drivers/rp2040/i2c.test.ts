import { test } from "uvu";
import * as assert from "uvu/assert";
import { i2c0, i2c1 } from "../../../src/api/device/rp2040.ts";
import { Status } from "../../../src/core/status.ts";
import { MemoryPart } from "../../../src/emulator/parts/memory.ts";
import { Address } from "../../../src/io/i2c/address.ts";
import { Message } from "../../../src/io/i2c/message.ts";
import { pattern } from "../../../src/contracts/checks.ts";
import { awaitedI2cContract } from "../../../src/contracts/awaited-i2c-contract.ts";
import { i2cContract } from "../../../src/contracts/i2c-contract.ts";
import { attachContractParts } from "../../../src/testing/contract-parts.ts";
import { startModel } from "./model.ts";

const MEMORY = Address.sevenBit(0x50);

function start(frequencyHz = 100_000) {
  const model = startModel();
  const memory = new MemoryPart(MEMORY.value);
  model.pico.attach(memory);
  const bus = i2c0({ sda: 4, scl: 5, frequencyHz });
  assert.is(bus.enable(), Status.Ok);
  return { ...model, memory, bus };
}

test("I2C1 keeps the i2c contract", async () => {
  const { pico, assertKept } = startModel();
  const pins = { sda: 26, scl: 27 } as const;
  attachContractParts((part) => pico.attach(part, pins));
  const bus = i2c1(pins);
  await assertKept(i2cContract(bus, [100_000, 400_000, 1_000_000]), 180);
  assert.ok(bus.busRecoveries() > 0);
  await assertKept(awaitedI2cContract(bus), 70);
});

test("SCL runs at the rate asked for", () => {
  for (const [frequencyHz, periodNs] of [
    [100_000, 10_000],
    [400_000, 2504],
    [1_000_000, 1000],
  ]) {
    const { pico, bus } = start(frequencyHz);
    const rises = [];
    pico.pin(5).onChange((high) => high && rises.push(pico.scheduler.nowNs));
    assert.is(bus.probeDeviceFor(MEMORY, 5), Status.Ok);
    assert.is(Math.round(rises[3] - rises[2]), periodNs);
  }
});

test("a deadline at any point of a transfer leaves the bus idle and the next one clean", () => {
  const { pico, bus, memory } = start();
  memory.bytes.set(pattern(8, 0));
  const buffer = new Uint8Array(8);
  const read = (timeoutMs) => bus.writeReadFor(MEMORY, Uint8Array.of(0), buffer, timeoutMs);
  for (let timeoutUs = 0; timeoutUs < 1000; timeoutUs += 7) {
    const startUs = pico.timeUs;
    assert.is(read(timeoutUs / 1000), Status.DeadlineExceeded);
    assert.ok(pico.timeUs - startUs < timeoutUs + 350, `late after ${timeoutUs} us`);
    assert.ok(pico.readPin(4) && pico.readPin(5), `busy after ${timeoutUs} us`);
    assert.is(read(5), Status.Ok);
    assert.equal(buffer, pattern(8, 0));
    buffer.fill(0);
  }
  assert.is(bus.busRecoveries(), 0);
});

test("the two ports work side by side", () => {
  const { pico, bus, memory } = start();
  const other = new MemoryPart(MEMORY.value);
  pico.attach(other, { sda: 2, scl: 3 });
  const otherBus = i2c1({ sda: 2, scl: 3 });
  assert.is(otherBus.enable(), Status.Ok);
  assert.is(bus.writeFor(MEMORY, Uint8Array.of(0, 1), 5), Status.Ok);
  assert.is(otherBus.writeFor(MEMORY, Uint8Array.of(0, 2), 5), Status.Ok);
  assert.equal([memory.bytes[0], other.bytes[0]], [1, 2]);
});

test("one transaction cannot address two targets, and nothing is sent", () => {
  const { bus, memory } = start();
  const bytes = Uint8Array.of(0, 9);
  const messages = [Message.write(MEMORY, bytes), Message.write(Address.sevenBit(0x51), bytes)];
  assert.is(bus.transferFor(messages, 5), Status.Unimplemented);
  assert.is(memory.bytes[0], 0);
});

test("a port that is in use is refused by name", () => {
  const { logs } = start();
  assert.is(i2c0({ sda: 8, scl: 9 }).enable(), Status.AlreadyExists);
  assert.equal(logs.messages(), ["I2C0 on GP8/GP9 cannot have I2C0: I2C0 on GP4/GP5 is using it"]);
});

test.run();
