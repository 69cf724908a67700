// The store in Node, where a test supplies it. A build binds the chip's file instead.

import { staticAssert } from "../../core/comptime.ts";
import { STORAGE_BYTES } from "../../core/settings.ts";
import type { KeyValueStore } from "./key-value-store.ts";

staticAssert(STORAGE_BYTES > 0, "purslane/storage needs XS on an RP2040");

let installed: KeyValueStore | undefined;

export function installStore(mock: KeyValueStore | undefined): void {
  installed = mock;
}

function current(): KeyValueStore {
  if (installed) return installed;
  throw new Error("There is no flash in Node. Call useMockBoard() from purslane/testing first.");
}

export const store: KeyValueStore = {
  put: (key, value) => current().put(key, value),
  get: (key) => current().get(key),
  read: (key, buffer) => current().read(key, buffer),
  delete: (key) => current().delete(key),
  clear: () => current().clear(),
  keys: () => current().keys(),
  stats: () => current().stats(),
};
