import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Address, Device, I2cFailure, Message, RegisterDevice } from "../../src/api/device/i2c.ts";
import {
  FakeClock,
  MemoryPart,
  MockI2cBus,
  MockMessageInitiator,
  SpyInitiator,
  StuckSdaPart,
} from "../../src/api/host/testing.ts";
import { Status } from "../../src/core/status.ts";

const TARGET = Address.sevenBit(0x42);
const BYTE = Uint8Array.of(1);

/** Each transfer as text, such as "w:1234 r:0000". */
function traffic(spy: SpyInitiator) {
  const show = ({ isRead, bytes }: Message) =>
    `${isRead ? "r" : "w"}:${Buffer.from(bytes).toString("hex")}`;
  return spy.transfers.map(({ messages }) => messages.map(show).join(" "));
}

function spyThatReads(...bytes: number[]) {
  return new SpyInitiator((messages) => {
    for (const message of messages)
      if (message.isRead) message.bytes.set(bytes.slice(0, message.bytes.length));
    return Status.Ok;
  });
}

test("an address must fit its mode, and may be a reserved one", () => {
  for (const value of [0x80, -1, 1.5, NaN, 2 ** 32])
    assert.throws(() => Address.sevenBit(value), /not 7 bits/);
  assert.throws(() => Address.tenBit(0x400), /not 10 bits/);
  assert.is(Address.sevenBit(0).getSevenBit(), 0);
  assert.is(Address.sevenBit(0x7f).getTenBit(), 0x7f);
  assert.is(Address.tenBit(0x3ff).getTenBit(), 0x3ff);
  assert.throws(() => Address.tenBit(1).getSevenBit(), /ten-bit/);
});

test("equal addresses have the same value and mode", () => {
  assert.ok(TARGET.equals(Address.sevenBit(0x42)));
  assert.not.ok(TARGET.equals(Address.tenBit(0x42)));
  assert.not.ok(TARGET.equals(Address.sevenBit(0x43)));
});

test("messages are checked in order, features before placement", () => {
  const more = Message.writeContinuation(BYTE);
  const wide = Message.write(Address.tenBit(1), BYTE);
  const plain = new MockMessageInitiator([]);
  assert.is(plain.transferFor([more], 1), Status.Unimplemented);
  assert.is(plain.transferFor([wide], 1), Status.Unimplemented);
  assert.is(plain.probeDeviceFor(Address.tenBit(1), 1), Status.Unimplemented);
  const noStart = new MockMessageInitiator([], { noStart: true });
  assert.is(noStart.transferFor([more, wide], 1), Status.InvalidArgument);
  assert.is(noStart.transferFor([wide, more], 1), Status.Unimplemented);
});

test("a timeout must be from 0 to half an hour", () => {
  const spy = new SpyInitiator();
  for (const ms of [-1, NaN, Infinity, 1_800_001])
    assert.is(spy.writeFor(TARGET, BYTE, ms), Status.InvalidArgument);
  for (const ms of [0, 0.5, 1_800_000]) assert.is(spy.writeFor(TARGET, BYTE, ms), Status.Ok);
});

test("a device uses its current address, except in transferFor", () => {
  const spy = spyThatReads(9, 8);
  const device = new Device(spy, TARGET);
  assert.is(device.writeReadFor(BYTE, new Uint8Array(2), 5), Status.Ok);
  assert.is(device.writeFor(BYTE, 5), Status.Ok);
  device.address = Address.sevenBit(0x43);
  assert.is(device.readFor(new Uint8Array(2), 5), Status.Ok);
  assert.is(device.probeFor(5), Status.Ok);
  assert.is(device.transferFor([Message.write(TARGET, BYTE)], 5), Status.Ok);
  assert.equal(traffic(spy), ["w:01 r:0908", "w:01", "r:0908", "r:09", "w:01"]);
  assert.equal(
    spy.transfers.map(({ messages }) => messages[0].address.value),
    [0x42, 0x42, 0x43, 0x43, 0x42],
  );
});

test("a register's address and data each have their own byte order", () => {
  const spy = spyThatReads(0xf1, 0x02, 0x03, 0x84);
  const mixed = new RegisterDevice(spy, TARGET, { addressSize: 2, dataOrder: "little" });
  const other = new RegisterDevice(spy, TARGET, { addressSize: 4, addressOrder: "little" });
  assert.is(mixed.writeRegister16(0xff1234, 0xabcd, 5), Status.Ok);
  assert.is(other.writeRegister32(0x1234, 0xdeadbeef, 5), Status.Ok);
  assert.is(mixed.writeRegisters(1, Uint8Array.of(1, 2), new Uint8Array(9), 5), Status.Ok);
  assert.is(mixed.writeRegister(1, 7, 5), Status.Ok);
  assert.equal(traffic(spy), ["w:1234cdab", "w:34120000deadbeef", "w:00010102", "w:000107"]);
  assert.is(mixed.readRegister32(0, 5).value, 0x840302f1);
  assert.is(other.readRegister32(0, 5).value, 0xf1020384);
  assert.is(other.readRegister16(0, 5).value, 0xf102);
  assert.is(mixed.readRegister(0x0506, 5).value, 0xf1);
  assert.is(traffic(spy).at(-1), "w:0506 r:f1");
});

test("bulk values of every width come back as they were written", () => {
  const clock = new FakeClock();
  const bus = new MockI2cBus(clock, { frequencyHz: 1_000_000 });
  bus.attach(new MemoryPart(TARGET.value));
  assert.is(bus.enable(), Status.Ok);
  const words = fc.uint32Array({ minLength: 1, maxLength: 5 });
  const property = fc.property(words, fc.constantFrom("big", "little"), (values, dataOrder) => {
    const device = new RegisterDevice(bus, TARGET, { dataOrder });
    for (const [bits, Values] of [
      [8, Uint8Array],
      [16, Uint16Array],
      [32, Uint32Array],
    ]) {
      const read = new Values(values.length);
      const written = Values.from(values);
      assert.is(device[`writeRegisters${bits}`](3, written, new Uint8Array(21), 5), Status.Ok);
      assert.is(device[`readRegisters${bits}`](3, read, 5), Status.Ok);
      assert.equal(read, written);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 25 });
  clock.restore();
});

test("what does not fit is refused before the bus", () => {
  const spy = new SpyInitiator();
  const device = new RegisterDevice(spy, TARGET);
  assert.is(
    device.writeRegisters16(0, Uint16Array.of(1, 2), new Uint8Array(4), 5),
    Status.OutOfRange,
  );
  for (const value of [256, -129, 0.5, NaN])
    assert.is(device.writeRegister8(0, value, 5), Status.InvalidArgument);
  assert.is(device.writeRegister8(0, -128, 5), Status.Ok);
  assert.equal(traffic(spy), ["w:0080"]);
});

test("bus errors pass through a register device", () => {
  const device = new RegisterDevice(new SpyInitiator(() => Status.Aborted), TARGET);
  const values = Uint16Array.of(7);
  assert.equal(device.readRegister16(0, 5), { status: Status.Aborted });
  assert.is(device.readRegisters16(0, values, 5), Status.Aborted);
  assert.is(values[0], 7);
  assert.is(device.writeRegister8(0, 0, 5), Status.Aborted);
});

test("recovery gives nine clocks and no more", () => {
  for (const [clocks, failure] of [
    [9, I2cFailure.None],
    [10, I2cFailure.BusStuck],
  ]) {
    const clock = new FakeClock();
    const bus = new MockI2cBus(clock);
    bus.attach(new MemoryPart(TARGET.value));
    bus.attach(new StuckSdaPart(clocks));
    void bus.enable();
    void bus.probeDeviceFor(TARGET, 10);
    assert.is(bus.lastFailure(), failure);
    assert.is(bus.busRecoveries(), failure === I2cFailure.None ? 1 : 0);
    clock.restore();
  }
});

test("a clock that is held low ends at the deadline", () => {
  const clock = new FakeClock();
  const bus = new MockI2cBus(clock);
  bus.attach({ connect: ({ scl }) => (scl.connect().drive(false), () => {}) });
  void bus.enable();
  assert.is(bus.probeDeviceFor(TARGET, 10), Status.DeadlineExceeded);
  assert.is(Math.floor(clock.nowUs / 100), 100);
  clock.restore();
});

test("a controller refuses two targets in one transaction unless it can do that", () => {
  const clock = new FakeClock();
  const bus = new MockI2cBus(clock);
  void bus.enable();
  const messages = [Message.write(TARGET, BYTE), Message.write(Address.sevenBit(1), BYTE)];
  assert.is(bus.transferFor(messages, 10), Status.Unimplemented);
  clock.restore();
});

test.run();
