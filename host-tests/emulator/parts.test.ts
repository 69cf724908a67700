import { test } from "uvu";
import * as assert from "uvu/assert";
import { Bme280Part } from "../../src/emulator/parts/bme280.ts";
import { MemoryPart } from "../../src/emulator/parts/memory.ts";
import { Tmp102Part } from "../../src/emulator/parts/tmp102.ts";
import { Scheduler } from "../../src/emulator/scheduler.ts";

function write(part, ...bytes) {
  part.start("write");
  for (const byte of bytes) part.write(byte);
  part.stop?.();
}

function read(part, register, length) {
  write(part, ...[register].flat());
  part.start("read");
  return Buffer.from(Array.from({ length }, () => part.read()));
}

function connected(part) {
  const scheduler = new Scheduler();
  part.connect({ scheduler });
  return (ms) => scheduler.advanceTo(scheduler.nowNs + ms * 1e6);
}

test("the TMP102 gives its datasheet's codes, in both modes", () => {
  const part = new Tmp102Part();
  const codeAt = (celsius) => read(Object.assign(part, { celsius }), 0, 2).toString("hex");
  assert.equal([150, 100, 0.25, -0.25, -55].map(codeAt), ["7ff0", "6400", "0040", "ffc0", "c900"]);
  write(part, 1, 0x00, 0xb0);
  assert.is(read(part, 1, 2).toString("hex"), "60b0");
  assert.equal([150, -25].map(codeAt), ["4b01", "f381"]);
});

test("a TMP102 that is shut down converts only when told to", () => {
  const part = new Tmp102Part(0x48, 25);
  write(part, 1, 0x61, 0xa0);
  part.celsius = 50;
  assert.is(read(part, 0, 1)[0], 25);
  write(part, 1, 0xe1, 0xa0);
  assert.is(read(part, 0, 1)[0], 50);
});

test("the BME280 measures in its own time, and gives the raw values of Bosch's example", () => {
  const part = Object.assign(new Bme280Part(), { celsius: 25.08248, pascals: 100653.27 });
  const wait = connected(part);
  assert.equal([read(part, 0xd0, 1)[0], read(part, 0x88, 2).readUInt16LE()], [0x60, 27504]);
  write(part, 0xf4, 0x25, 0xf2, 1);
  wait(5);
  assert.is(read(part, 0xf3, 12).toString("hex"), "08250000" + "8000008000008000");
  wait(1);
  const data = read(part, 0xf7, 8);
  assert.ok(Math.abs((data.readUIntBE(0, 3) >> 4) - 415148) <= 1);
  assert.ok(Math.abs((data.readUIntBE(3, 3) >> 4) - 519888) <= 1);
  assert.is(data.readUInt16BE(6), 0x8000, "CTRL_HUM was written too late to count");
  assert.is(read(part, 0xf3, 2).toString("hex"), "0024");

  write(part, 0xf4, 0x25);
  wait(8);
  assert.is.not(read(part, 0xfd, 2).readUInt16BE(), 0x8000);
});

test("a memory wraps, and as an EEPROM ignores the bus while it writes", () => {
  const part = new MemoryPart(0x50, { size: 512, pointerBytes: 2, writeCycleUs: 5000 });
  const wait = connected(part);
  write(part, 0x01, 0xff, 7, 8);
  assert.is(part.start("write"), false);
  wait(5);
  assert.is(part.start("write"), true);
  assert.equal([[...read(part, [0x01, 0xff], 2)], part.bytes[0]], [[7, 8], 8]);
});

test.run();
