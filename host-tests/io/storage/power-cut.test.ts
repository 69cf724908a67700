import { test } from "uvu";
import * as assert from "uvu/assert";
import { Status } from "../../../src/core/status.ts";
import { interrupt } from "../../../src/emulator/parts/nor-flash.ts";
import { MockStore, PowerCut } from "../../../src/testing/mock-store.ts";
import { pattern } from "../../../src/contracts/checks.ts";

const KEYS = ["a", "b", "mode", "calibration", "a rather longer key than the others", "z"];
const SIZES = [0, 1, 4, 30, 230, 600, 1500, 3000];

function randomSource(seed: number) {
  return (below: number) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
    return (seed >>> 8) % below;
  };
}

/** Each key's value in hex, or its status. */
const stateOf = (store: MockStore) =>
  KEYS.map((key) => store.get(key))
    .map(({ status, value }) => (value ? `=${Buffer.from(value).toString("hex")}` : status))
    .join();

/**
 * Before each flash operation, copies of the flash lose power: at once, and at two moments within
 * it. Each must hold the state from before the call or from after it, and take a write. Now and
 * then the run itself is cut and goes on, so that cuts also land on the remains of earlier ones.
 */
function run(seed: number, sectors: number, calls: number) {
  const random = randomSource(seed);
  const store = new MockStore(sectors * 4096);
  const model = new Map<string, Uint8Array>();
  const expected = (values: typeof model) =>
    KEYS.map((key) => values.get(key))
      .map((value) => (value ? `=${Buffer.from(value).toString("hex")}` : Status.NotFound))
      .join();
  const seen = { cuts: 0, erases: 0, refusals: 0, old: 0, new: 0 };

  for (let call = 0; call < calls; call++) {
    const key = KEYS[random(KEYS.length)];
    const value = pattern(SIZES[random(SIZES.length)], call);
    const kind = random(100) === 0 ? "clear" : random(6) === 0 ? "delete" : "put";
    const next = new Map(kind === "clear" ? [] : model);
    if (kind === "put") next.set(key, value);
    else next.delete(key);
    const [before, after] = [expected(model), expected(next)];
    const where = `seed ${seed}, call ${call}`;

    store.flash.onOperation = (operation) => {
      if (operation.outcome.length === 4096) seen.erases++;
      for (const progress of [0, random(1000) / 1000, [0.002, 0.998][random(2)]]) {
        const cut = new MockStore(store.flash.bytes.slice());
        interrupt(cut.flash.bytes, operation, progress, random(2 ** 20));
        const state = stateOf(cut);
        assert.ok(state === before || state === after, where);
        seen[state === before ? "old" : "new"]++;
        assert.ok([Status.Ok, Status.ResourceExhausted].includes(cut.put("next", pattern(9, 0))));
        cut.restart();
        assert.ok(stateOf(cut) === state, `${where}, after a further write`);
        seen.cuts++;
      }
      if (random(40) > 0) return;
      interrupt(store.flash.bytes, operation, random(1000) / 1000, random(2 ** 20));
      throw new PowerCut();
    };

    let isDone: boolean;
    try {
      const status = store[kind](key, value);
      isDone = status === Status.Ok;
      const refusal = kind === "put" ? Status.ResourceExhausted : Status.NotFound;
      assert.ok(isDone || (status === refusal && (kind === "put" || !model.has(key))), where);
      if (status === Status.ResourceExhausted) seen.refusals++;
    } catch (error) {
      if (!(error instanceof PowerCut)) throw error;
      store.restart();
      isDone = stateOf(store) === after;
    }
    assert.ok(stateOf(store) === (isDone ? after : before), where);
    if (!isDone) continue;
    model.clear();
    for (const entry of next) model.set(...entry);
  }
  return seen;
}

for (const [seed, sectors] of [
  [1, 2],
  [2, 3],
  [3, 8],
]) {
  test(`no cut loses an acknowledged write from ${sectors} sectors`, () => {
    const seen = run(seed, sectors, Number(process.env.PURSLANE_CUT_CALLS ?? 250));
    const isThorough =
      seen.cuts > 2000 && seen.erases > 3 * sectors && seen.old > 0 && seen.new > 0;
    assert.ok(isThorough && (sectors > 2 || seen.refusals > 0), JSON.stringify(seen));
  });
}

test.run();
