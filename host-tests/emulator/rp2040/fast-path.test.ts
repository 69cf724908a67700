import { test } from "uvu";
import * as assert from "uvu/assert";
import { createCore } from "../../../src/emulator/rp2040/core.ts";
import { runFastPath } from "../../../src/emulator/rp2040/fast-path.ts";
import { FlashCache } from "../../../src/emulator/rp2040/flash-cache.ts";
import { FLASH_BASE, RAM_BASE, RAM_BYTES, Views } from "../../../src/emulator/rp2040/memory.ts";

const FLASH_BYTES = 0x1000;
const ROUNDS = 12;

let seed = 1;
function random() {
  seed ^= seed << 13;
  seed ^= seed >>> 17;
  seed ^= seed << 5;
  return seed >>> 0;
}

const EDGES = [0, 1, 31, 32, 33, 255, 256, 0x7fffffff, 0x80000000, 0xffffffff, RAM_BASE];
const VALUES = [
  random,
  () => EDGES[random() % EDGES.length],
  () => random() % 40,
  () => RAM_BASE + (random() % 64) * 4,
  () => RAM_BASE + RAM_BYTES - (random() % 40),
  () => FLASH_BASE + (random() % FLASH_BYTES),
];
const anyValue = () => VALUES[random() % VALUES.length]();

test("every opcode that it takes gives rp2040js's registers, flags, stores and cycles", () => {
  const flash = new Views(Uint8Array.from({ length: FLASH_BYTES }, random));
  const ram = new Views(Uint8Array.from({ length: RAM_BYTES }, random));
  const referenceRam = new Views(ram.bytes.slice());
  const memory = { ram, flash, readableFlashBytes: FLASH_BYTES, cache: new FlashCache() };

  // Whatever would fault, or reach a register, must have been left to rp2040js.
  const locate = (address: number, width: number, isStore: boolean) => {
    address >>>= 0;
    const inRam = address >= RAM_BASE && address < RAM_BASE + RAM_BYTES;
    const inFlash = !isStore && address >= FLASH_BASE && address < FLASH_BASE + FLASH_BYTES;
    if (address % width || !(inRam || inFlash)) throw new Error(`took ${address.toString(16)}`);
    return inRam ? [referenceRam, address - RAM_BASE] : [flash, address - FLASH_BASE];
  };
  const read = (width) => (address) => {
    const [views, offset] = locate(address, width, false);
    return views.read(offset, width);
  };
  const write = (width) => (address, value) => {
    const [views, offset] = locate(address, width, true);
    views.write(offset, width, value);
    if (views.read(offset, width) !== ram.read(offset, width)) throw new Error("another store");
  };
  const undefinedInstruction = () => assert.unreachable("took an undefined instruction");
  const bus = {
    ...{ readUint8: read(1), readUint16: read(2), readUint32: read(4) },
    ...{ writeUint8: write(1), writeUint16: write(2), writeUint32: write(4) },
    onBreak: undefinedInstruction,
    logger: { warn: undefinedInstruction },
  };
  const [fast, reference] = [createCore(bus), createCore(bus)];
  const signed = new Int32Array(fast.registers.buffer);

  const taken = new Set();
  for (let opcode = 0; opcode < 0x10000; opcode++) {
    for (let round = 0; round < ROUNDS; round++) {
      const at = random() % (FLASH_BYTES / 2 - 1);
      flash.halfwords[at] = opcode;
      flash.halfwords[at + 1] = random() | (round % 2 ? 0xf800 : 0);
      for (let i = 0; i < 15; i++) fast.registers[i] = anyValue();
      fast.SP = fast.registers[13];
      fast.PC = FLASH_BASE + 2 * at;
      reference.registers.set(fast.registers);
      reference.APSR = fast.APSR = random();

      const cycles = runFastPath(fast, signed, memory, 1);
      const expectedCycles = cycles > 0 ? reference.executeInstruction() : 0;
      if (cycles > 0) taken.add(opcode);
      const same = fast.registers.every((value, i) => value === reference.registers[i]);
      if (same && cycles === expectedCycles && fast.APSR === reference.APSR) continue;
      const state = (core, spent) => [[...core.registers], core.APSR, spent];
      assert.equal(state(fast, cycles), state(reference, expectedCycles), opcode.toString(16));
    }
  }
  assert.ok(Buffer.from(ram.bytes).equals(referenceRam.bytes), "it stored something more");
  assert.ok(taken.size > 55_000, `it took only ${taken.size} opcodes`);
});

test.run();
