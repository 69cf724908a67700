import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { MAX_KEYS, store } from "../../../src/api/device/storage.ts";
import { MockStore, PowerCut, useMockBoard } from "../../../src/api/host/testing.ts";
import { crc32 } from "../../../src/core/crc32.ts";
import { Status, statusName } from "../../../src/core/status.ts";
import { pattern } from "../../../src/contracts/checks.ts";
import { storageContract } from "../../../src/contracts/storage-contract.ts";

const SECTOR = 4096;
const text = (value: string) => new TextEncoder().encode(value);

function shown(mock: MockStore, key: string) {
  const { status, value } = mock.get(key);
  return value ? Buffer.from(value).toString() : statusName(status);
}

function put(mock: MockStore, key: string, value: string | Uint8Array) {
  assert.is(mock.put(key, typeof value === "string" ? text(value) : value), Status.Ok, key);
}

/** Enough writes to move every sector's entries. */
function churn(mock: MockStore) {
  for (let i = 0; i < 3 * mock.flash.sectorCount; i++) put(mock, "churn", pattern(2000, i));
}

test("the contract holds on the mock board's store", () => {
  const board = useMockBoard();
  const { failures, passed } = storageContract(store);
  board.restore();
  assert.equal(failures, []);
  assert.ok(passed >= 65, `only ${passed} checks ran`);
  assert.throws(() => store.get("a"), /no flash in Node/);
});

test("a test can cut the power, and the store goes on", () => {
  const mock = new MockStore();
  put(mock, "mode", "old");
  mock.cutPowerAfter(0);
  assert.throws(
    () => mock.put("mode", text("new")),
    (error) => error instanceof PowerCut,
  );
  assert.is(shown(mock, "mode"), "old");
  put(mock, "mode", "new");
  assert.is(shown(mock, "mode"), "new");
});

test("wear is level even under settled values, and an unchanged value costs none", () => {
  const mock = new MockStore();
  for (let i = 0; i < 4; i++) put(mock, `settled ${i}`, pattern(3900, i));
  for (let i = 0; i < 10_000; i++) put(mock, "count", String(i));
  const { erases } = mock.flash;
  assert.ok(Math.max(...erases) - Math.min(...erases) <= 1 && erases[0] < 30, String(erases));
  mock.flash.onOperation = () => assert.unreachable("flash was written");
  put(mock, "count", "9999");
});

test("the 257th key is refused, and the others can still change", () => {
  const mock = new MockStore();
  for (let i = 0; i < MAX_KEYS; i++) put(mock, `key ${i}`, "first");
  assert.is(mock.put("one more", text("")), Status.ResourceExhausted);
  put(mock, "key 0", "second");
  mock.restart();
  assert.is(mock.keys().value.length, MAX_KEYS);
});

test("whichever byte is damaged, its key says so and no other is touched", () => {
  const mock = new MockStore(2 * SECTOR);
  for (const key of ["a", "gone", "middle", "z"]) put(mock, key, `stale ${key}`);
  for (const key of ["a", "middle"]) put(mock, key, `the present value of ${key}`);
  assert.is(mock.delete("gone"), Status.Ok);
  put(mock, "z", "last");
  const keys = ["a", "gone", "middle", "z"];
  const expected = keys.map((key) => shown(mock, key));

  const lost = new Set();
  for (let at = 0; at < SECTOR; at = at === 400 ? SECTOR - 32 : at + 1) {
    for (const flipped of [0x01, 0x80, 0xff]) {
      const damaged = new MockStore(mock.flash.bytes.with(at, mock.flash.bytes[at] ^ flipped));
      const found = keys.map((key) => shown(damaged, key));
      const changed = keys.filter((_, i) => found[i] !== expected[i]);
      assert.ok(changed.length <= 1, `byte ${at}: ${found}`);
      for (const key of changed) assert.is(shown(damaged, key), "DATA_LOSS", `byte ${at}`);
      for (const key of changed) lost.add(key);
      if (flipped !== 0xff) continue;
      churn(damaged);
      assert.equal(
        keys.map((key) => shown(damaged, key)),
        found,
      );
      for (const key of changed) put(damaged, key, "mended");
      for (const key of changed) assert.is(shown(damaged, key), "mended");
    }
  }
  assert.equal([...lost].sort(), keys);
});

test("a value that holds a copy of the store is not taken for entries", () => {
  const inner = new MockStore();
  put(inner, "forged", "value");
  const mock = new MockStore();
  // The key and its length fill 16 bytes, so that the copy's entry is aligned.
  put(mock, "fifteen letters", inner.flash.bytes.slice(0, 200));
  mock.flash.bytes[16] ^= 1;
  mock.restart();
  assert.equal([shown(mock, "forged"), mock.stats().value.damagedHeaders], ["NOT_FOUND", 1]);
});

test("a write that flash does not take goes elsewhere, or is reported", () => {
  const mock = new MockStore();
  put(mock, "mode", "first");
  let failures = 1;
  mock.flash.onOperation = () => failures-- <= 0;
  put(mock, "mode", "second");
  failures = Infinity;
  assert.is(mock.put("mode", text("third")), Status.DataLoss);
  assert.is(shown(mock, "mode"), "second");
  mock.restart();
  assert.is(shown(mock, "mode"), "second");
});

test("what other firmware left in flash is an empty store", () => {
  const mock = new MockStore(pattern(4 * SECTOR, 1));
  assert.equal(mock.keys().value, []);
  put(mock, "kept", "value");
  churn(mock);
  assert.is(shown(mock, "kept"), "value");
});

test("a store may grow, but a shrunken or a later one is left alone until it is cleared", () => {
  const small = new MockStore(3 * SECTOR);
  put(small, "kept", "value");
  churn(small);
  const grown = new MockStore(Buffer.concat([small.flash.bytes, pattern(5 * SECTOR, 0)]));
  churn(grown);
  assert.is(shown(grown, "kept"), "value");
  assert.not(grown.flash.erases.includes(0));

  const later = Buffer.from(small.flash.bytes);
  later[3] = 2;
  later.writeUInt32LE(crc32(later.subarray(0, 12)), 12);
  for (const bytes of [later, Buffer.from(grown.flash.bytes.subarray(0, 3 * SECTOR))]) {
    const mock = new MockStore(Buffer.from(bytes));
    const statuses = [mock.put("a", text("")), mock.delete("kept"), mock.get("kept").status];
    assert.equal(statuses, Array(3).fill(Status.FailedPrecondition));
    assert.ok(bytes.equals(mock.flash.bytes));
    assert.is(mock.clear(), Status.Ok);
    put(mock, "a", "fresh");
  }
});

test("a store written in version 1 opens whole", () => {
  const bytes = new Uint8Array(3 * SECTOR).fill(0xff);
  const dump = readFileSync(new URL("version-1.txt", import.meta.url), "utf8");
  for (const [, offset, hex] of dump.matchAll(/^(\w{4}) (\w+)$/gm)) {
    bytes.set(Buffer.from(hex, "hex"), parseInt(offset, 16));
  }
  const mock = new MockStore(bytes);
  const expected = {
    moved: "from a retired sector",
    replaced: "new",
    "größe 🌱": "UTF-8",
    empty: "",
    deleted: "NOT_FOUND",
    damaged: "DATA_LOSS",
    torn: "before the cut",
  };
  const found = () =>
    Object.fromEntries(Object.keys(expected).map((key) => [key, shown(mock, key)]));
  assert.equal(found(), expected);
  churn(mock);
  assert.equal(found(), expected);
});

test.run();
