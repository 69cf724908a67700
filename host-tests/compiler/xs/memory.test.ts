import { test } from "uvu";
import * as assert from "uvu/assert";
import { runScript } from "./bare-image.ts";

// QEMU is the quicker of the two for these long runs.
const run = async (source: string) => (await runScript(source, "netduino-plus2")).lines;

test("objects, buffers and pinned buffers can each use nearly all free memory in turn", async () => {
  const lines = await run(`
    const available = () => ($collect(), $memory(1));
    const start = available(), most = start - 6144, total = $memory(0) + $memory(1);
    const fillWithObjects = () => { let list; while ($memory(1) > 4096) list = { list }; };
    const fillWithBuffer = () => { new Uint8Array(most).fill(1); };
    const fillWithPins = () => { const kept = []; for (let i = 0; i < 8; i++) pin(kept[i] = new ArrayBuffer(most / 10)); };
    const fills = [fillWithObjects, fillWithBuffer, fillWithPins, fillWithBuffer, fillWithObjects];
    for (let i = 0; i < fills.length; i++) {
      fills[i]();
      print(Math.abs(start - available()) < 2048, $memory(0) + $memory(1) === total);
    }`);
  assert.equal(lines, Array(5).fill("true true"));
});

test("a pinned buffer keeps its place and content, and cannot be taken away", async () => {
  const lines = await run(`
    let garbage = new Uint8Array(999);
    const bytes = Uint8Array.of(1, 2, 3), address = pin(bytes.buffer);
    garbage = undefined;
    $collect();
    try { bytes.buffer.transfer(); } catch (error) { print(error); }
    print(pin(bytes.buffer) === address, bytes);`);
  assert.equal(lines, ["TypeError: buffer is pinned", "true 1,2,3"]);
});

test("a long mix of allocations beside a nearly full heap loses nothing", async () => {
  const lines = await run(`
    const ballast = new Uint8Array($memory(1) - 24000), ring = [];
    let seed = 1, wrong = 0;
    const random = (limit) => (seed = (Math.imul(seed, 1103515245) + 12345) >>> 1) % limit;
    const step = async (i) => {
      const at = random(16), old = ring[at];
      if (old && (old.text() !== "n" + old.i || old.bytes.at(-1) !== (old.i & 255))) wrong++;
      const bytes = new Uint8Array(1 + random(400)).fill(i), text = "n" + i;
      if (i % 3 === 0) pin(bytes.buffer);
      try { await Promise.reject(new Error(text)); } catch (error) {
        ring[at] = { i, bytes, text: () => error.message, share: i / 7 + "" };
      }
    };
    (async () => { for (let i = 0; i < 5000; i++) await step(i); print(wrong, ballast.length > 0); })();`);
  assert.equal(lines, ["0 true"]);
});

test.run();
