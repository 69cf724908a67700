import { test } from "uvu";
import * as assert from "uvu/assert";
import { FlashCache, transferCycles } from "../../../src/emulator/rp2040/flash-cache.ts";
import { PicoMachine } from "../../../src/emulator/rp2040/pico-machine.ts";
import { compileProgram } from "../support/program.ts";

test("a miss costs what the divider and the read command say", () => {
  const cycles = (divider, control, spi) =>
    transferCycles({
      read: (offset) => ({ 0: control, 0x14: divider, 0xf4: spi })[offset],
    } as never);
  const continuousQuad = [2 << 21, (4 << 11) | (8 << 2) | 2] as const;
  assert.is(cycles(2, ...continuousQuad), 50);
  assert.is(cycles(4, ...continuousQuad), 90);
  assert.is(cycles(4, 0, (2 << 8) | (6 << 2)), 266);
});

test("it agrees with a plain list of two lines a set, on random reads", () => {
  const cache = Object.assign(new FlashCache(), { missCycles: 1 });
  const sets = new Map();
  for (let i = 0, seed = 1; i < 20_000; i++) {
    seed = (seed * 48271) % 0x7fffffff;
    const word = (seed % 4) * 2048 + ((seed >> 8) % 6);
    const lines = sets.get((word >> 1) % 1024) ?? [];
    const line = lines.find(({ tag }) => tag === word >> 1) ?? { tag: word >> 1, held: new Set() };
    sets.set((word >> 1) % 1024, [line, ...lines.filter((other) => other !== line)].slice(0, 2));
    assert.is(cache.read(word), line.held.has(word) ? 0 : 1, `read ${i}`);
    line.held.add(word);
  }
});

const { flash } = compileProgram(`
  #define MARK(register) REG(0xd0000000 + register) = 1 << 25
  __attribute__((noinline)) static void read_words(unsigned from) {
    MARK(0x14);
    for (unsigned i = 0; i < 100; i++) (void)REG(from + 4 * i);
    MARK(0x18);
  }
  __attribute__((noinline)) static void pend(unsigned lines) {
    MARK(0x14);
    REG(0xe000e200) = lines;
    ASM("cpsid i; isb; cpsie i");
    MARK(0x18);
  }
  void run(void) {
    REG(0x400140cc) = 5;
    MARK(0x24);
    read_words(0x10011000);
    read_words(0x10021000);
    read_words(0x10021000);
    read_words(0x13021000);
    read_words(0x11021000);
    REG(0xe000e100) = 1 << 25;
    pend(1 << 25);
    pend(1 << 25);
  }
`);

async function spansOf(options = {}) {
  const machine = new PicoMachine(flash, options);
  const [spans, masked] = [machine.measureSpans(25), machine.measureMasking()];
  await machine.runFor(100);
  return { spans, masked };
}

test("firmware waits for each word that misses, and 15 cycles to enter a handler", async () => {
  const [real, ideal] = [await spansOf(), await spansOf({ waitStates: false })];
  const [, cold, warm, uncached, notAllocating, , interrupt] = real.spans.map(
    (cycles, i) => cycles - ideal.spans[i],
  );
  assert.equal([cold, warm, uncached, notAllocating, interrupt], [5000, 0, 5000, 0, 15]);
  assert.equal(ideal.masked, [4, 4]);
});

test.run();
