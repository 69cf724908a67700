import fc from "fast-check";
import { ByteRing } from "purslane/native";
import { test } from "uvu";
import * as assert from "uvu/assert";

test("a ring behaves as a bounded queue, also when its counters wrap", () => {
  const step = fc.tuple(
    fc.constantFrom("push", "shift", "write", "read"),
    fc.uint8Array({ minLength: 1 }),
  );
  fc.assert(
    fc.property(fc.array(step, { maxLength: 40 }), (steps) => {
      const ring = new ByteRing(8);
      ring.commit(2 ** 31 - 5);
      ring.clear();
      const model: number[] = [];
      for (const [action, bytes] of steps) {
        const fitting = [
          ...bytes.subarray(0, Math.min(8 - model.length, action === "push" ? 1 : 8)),
        ];
        if (action === "push") assert.is(ring.push(bytes[0]), fitting.length === 1);
        if (action === "write") assert.is(ring.write(bytes, 0, bytes.length), fitting.length);
        if (action === "push" || action === "write") model.push(...fitting);
        if (action === "shift") assert.is(ring.shift(), model.shift() ?? -1);
        if (action === "read") {
          const out = new Uint8Array(bytes.length);
          assert.equal(
            [...out.subarray(0, ring.read(out, 0, out.length))],
            model.splice(0, out.length),
          );
        }
        assert.equal([ring.size(), ring.free()], [model.length, 8 - model.length]);
      }
    }),
    { seed: 1 },
  );
});

test("the capacity must be a power of two", () => {
  for (const capacity of [0, 3, 100, 2.5, NaN])
    assert.throws(() => new ByteRing(capacity), /power of two/);
});

test.run();
