import { test } from "uvu";
import * as assert from "uvu/assert";
import { FlashCache, transferCycles } from "../../../src/emulator/rp2040/flash-cache.ts";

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

test.run();
