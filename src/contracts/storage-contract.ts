import { Status } from "../core/status.ts";
import {
  MAX_KEY_BYTES,
  MAX_VALUE_BYTES,
  type KeyValueStore,
} from "../io/storage/key-value-store.ts";
import { Checks, pattern, type ContractResult } from "./checks.ts";

/** Two words with one CRC-32. */
const COLLIDING_KEYS = ["plumless", "buckeroo"];

/** @param store is cleared, and left empty. */
export function storageContract(store: KeyValueStore): ContractResult {
  const check = new Checks("storage");
  check.ok("clear", store.clear());
  values(check, store);
  limits(check, store);
  filling(check, store);
  check.ok("clear again", store.clear());
  check.equal("keys after clearing", store.keys().value?.length, 0);
  check.equal("bytes used after clearing", store.stats().value?.usedBytes, 0);
  return check.finish();
}

function holds(check: Checks, store: KeyValueStore, key: string, value: Uint8Array): void {
  const found = store.get(key);
  check.ok(`get of ${key}`, found.status);
  check.bytes(`the value of ${key}`, found.value ?? [], value);
}

function roundTrip(check: Checks, store: KeyValueStore, key: string, value: Uint8Array): void {
  check.ok(`put of ${key}`, store.put(key, value));
  holds(check, store, key, value);
}

function values(check: Checks, store: KeyValueStore): void {
  check.status("get of nothing", store.get("a").status, Status.NotFound);
  check.status("delete of nothing", store.delete("a"), Status.NotFound);
  roundTrip(check, store, "a", pattern(5, 1));
  roundTrip(check, store, "a", pattern(300, 2));
  roundTrip(check, store, "empty", new Uint8Array(0));
  roundTrip(check, store, "größe 🌱", new Uint8Array(40).fill(0xff));
  roundTrip(check, store, "view", pattern(20, 3).subarray(3, 10));
  check.equal("keys", store.keys().value?.sort().join(), "a,empty,größe 🌱,view");

  const buffer = new Uint8Array(8);
  check.sized("read", store.read("view", buffer), Status.Ok, 7);
  check.sized("read of too much", store.read("a", buffer), Status.ResourceExhausted, 8);
  check.bytes("the part that was read", buffer, pattern(8, 2));
  check.sized("read of nothing", store.read("b", buffer), Status.NotFound, 0);

  check.ok("delete", store.delete("a"));
  check.status("get after delete", store.get("a").status, Status.NotFound);
  roundTrip(check, store, "a", pattern(1, 4));
}

function limits(check: Checks, store: KeyValueStore): void {
  const longest = "k".repeat(MAX_KEY_BYTES);
  for (const key of ["", `${longest}k`, "é".repeat(32)]) {
    check.status("put of a bad key", store.put(key, pattern(1, 0)), Status.InvalidArgument);
    check.status("get of a bad key", store.get(key).status, Status.InvalidArgument);
    check.status("delete of a bad key", store.delete(key), Status.InvalidArgument);
  }
  const largest = pattern(MAX_VALUE_BYTES, 5);
  roundTrip(check, store, longest, largest);
  const tooLarge = new Uint8Array(MAX_VALUE_BYTES + 1);
  check.status("put of too much", store.put(longest, tooLarge), Status.OutOfRange);
  holds(check, store, longest, largest);
  check.ok("delete of the largest", store.delete(longest));

  const [first, second] = COLLIDING_KEYS;
  check.ok("put of one of a pair", store.put(first, pattern(2, 6)));
  check.status("put of the other", store.put(second, pattern(2, 7)), Status.AlreadyExists);
  check.status("get of the other", store.get(second).status, Status.NotFound);
  check.status("delete of the other", store.delete(second), Status.NotFound);
  holds(check, store, first, pattern(2, 6));
}

function filling(check: Checks, store: KeyValueStore): void {
  const block = pattern(1900, 8);
  let count = 0;
  let status = Status.Ok;
  while (status === Status.Ok) status = store.put(`block ${count++}`, block);
  check.status("put in a full store", status, Status.ResourceExhausted);
  const refused = `block ${count - 1}`;
  check.status("get of what was refused", store.get(refused).status, Status.NotFound);
  const before = store.stats().value;
  check.between("how full", (before?.usedBytes ?? 0) / (before?.capacityBytes ?? 1), 0.7, 1);
  check.status("another refusal", store.put(refused, block), Status.ResourceExhausted);
  check.equal("erases for a refusal", store.stats().value?.erases, before?.erases);

  roundTrip(check, store, "block 1", pattern(1900, 9));
  check.ok("delete in a full store", store.delete("block 0"));
  roundTrip(check, store, refused, block);
  holds(check, store, "a", pattern(1, 4));
  holds(check, store, "block 2", block);
}
