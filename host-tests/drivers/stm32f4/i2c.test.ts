import { test } from "uvu";
import * as assert from "uvu/assert";
import { i2c1 } from "../../../src/api/device/stm32f4.ts";
import { Status } from "../../../src/core/status.ts";
import { i2cTiming } from "../../../src/drivers/stm32f4/i2c-timing.ts";
import { MemoryPart } from "../../../src/emulator/parts/memory.ts";
import { I2cSignalling } from "../../../src/emulator/wires/i2c-signalling.ts";
import { Process } from "../../../src/emulator/process.ts";
import { Address } from "../../../src/io/i2c/address.ts";
import { Message } from "../../../src/io/i2c/message.ts";
import { setInterruptHandler } from "../../../src/io/interrupt-handlers.ts";
import { busyWaitUs } from "../../../src/io/time.ts";
import { elapsedUs, startedChip } from "../../support/stm32f4.ts";

const SEVEN_BIT = Address.sevenBit(0x50);
const TEN_BIT = Address.tenBit(0x2a5);
const contents = (length) => Uint8Array.from({ length }, (_, i) => 3 * i + 1);

function connect(frequencyHz = 400_000) {
  const { chip } = startedChip();
  const wires = chip.connectI2cBus("PB8", "PB9");
  const memories = [new MemoryPart(0x50), new MemoryPart(0x2a5, { tenBit: true })];
  for (const memory of memories) {
    memory.bytes.set(contents(16));
    wires.attach(memory);
  }
  const bus = i2c1({ scl: "PB8", sda: "PB9", frequencyHz });
  assert.is(bus.enable(), Status.Ok);

  /** The second read shows that the first took no more from the target than it should. */
  const assertReads = (size, address = SEVEN_BIT) => {
    const [first, second] = [new Uint8Array(size), new Uint8Array(size)];
    const pointer = Message.write(address, Uint8Array.of(0));
    const messages = [pointer, Message.read(address, first), Message.read(address, second)];
    assert.is(bus.transferFor(messages, 10_000), Status.Ok);
    assert.equal(Uint8Array.of(...first, ...second), contents(2 * size));
  };
  return { chip, wires, bus, assertReads };
}

test("each receive sequence ends in a repeated START or a STOP, at any CPU speed", () => {
  for (const accessNs of [50, 3000, 11_000, 30_000, 1_000_000]) {
    const { chip, assertReads } = connect();
    chip.accessNs = accessNs;
    for (const address of [SEVEN_BIT, TEN_BIT]) {
      for (const size of [1, 2, 3, 2, 4, 1, 8]) assertReads(size, address);
    }
    // A byte takes 22.5 us; only a slower CPU is late to end a one-byte read.
    assert.is(chip.i2cs[1].surplusBytes > 0, accessNs > 22_500);
  }
});

test("a long interrupt at any step neither corrupts a read nor adds a byte", () => {
  const { chip, assertReads } = connect();
  let isRaised = false;
  const read32 = chip.read32.bind(chip);
  chip.read32 = (address) => ((isRaised = true), read32(address));
  chip.pendingInterrupts = () => (isRaised ? [0] : []);
  setInterruptHandler(0, () => {
    busyWaitUs(60);
    isRaised = false;
  });
  for (const size of [1, 2, 3, 5]) assertReads(size);
  setInterruptHandler(0, undefined);
  assert.is(chip.i2cs[1].surplusBytes, 0);
});

test("erratum: a false bus error is passed over", () => {
  const { chip, assertReads } = connect();
  for (const afterUs of [10, 40, 120]) {
    chip.scheduler.after(afterUs * 1000, () => chip.i2cs[1].raiseFalseBusError());
  }
  assertReads(4);
});

for (const [cause, pin] of [
  ["a glitch on SCL that leaves BUSY set", "PB8"],
  ["a STOP straight after a START", "PB9"],
] as const) {
  test(`erratum: the call after ${cause} succeeds, soon`, () => {
    const { chip, bus, assertReads } = connect();
    const glitch = chip.pin(pin).connect();
    glitch.drive(false);
    glitch.drive(undefined);
    const tookUs = elapsedUs(chip, () => assert.is(bus.probeDeviceFor(SEVEN_BIT, 50), Status.Ok));
    assert.ok(tookUs > 100 && tookUs < 300, `${tookUs}`);
    assertReads(3);
  });
}

test("another controller's long transfer is waited out, and not mistaken for a stuck BUSY", () => {
  const { chip, wires, assertReads } = connect();
  const memory = new MemoryPart(0x20);
  wires.attach(memory);
  const process = new Process(chip.scheduler);
  const timing = { highNs: 5000, lowNs: 5000, holdNs: 300 };
  const other = new I2cSignalling(wires.sda.connect(), wires.scl.connect(), timing);
  wires.scl.onChange(() => process.poke());
  process.start(
    (function* () {
      yield* other.start();
      for (const byte of [0x40, 0, ...new Array(20).fill(0xfe)]) yield* other.writeByte(byte);
      yield* other.stop();
    })(),
  );
  chip.idle(30);
  chip.i2cs[1].reset = () => assert.unreachable("the block was reset");
  assertReads(2);
  assert.equal([...memory.bytes.subarray(0, 21)], [...new Array(20).fill(0xfe), 0]);
});

test("SCL runs at the rate asked for or just below, and at 88 kHz in place of 100", () => {
  for (const [asked, expected] of [
    [10_000, 10_000],
    [100_000, 87_866],
    [250_000, 250_000],
    [400_000, 400_000],
  ]) {
    const { chip, wires, bus } = connect(asked);
    const rises = [];
    wires.scl.onChange((high) => high && rises.push(chip.scheduler.nowNs));
    assert.is(bus.probeDeviceFor(SEVEN_BIT, 50), Status.Ok);
    assert.is(Math.round(1e9 / (rises[2] - rises[1])), expected);
  }
});

test("rates that the block or the bus clock cannot give are refused", () => {
  const { bus } = connect();
  for (const hz of [5000, 400_001, 1_000_000])
    assert.is(bus.setFrequency(hz), Status.InvalidArgument);
  assert.is(i2cTiming(1e6, 100_000), undefined);
  assert.is(i2cTiming(2e6, 400_000), undefined);
  assert.equal(i2cTiming(50e6, 400_000), { busMhz: 50, clockControl: 0x8000 | 42, riseTime: 16 });
});

test.run();
