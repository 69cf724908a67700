export { store } from "../../io/storage/current.ts";
export {
  MAX_KEY_BYTES,
  MAX_KEYS,
  MAX_VALUE_BYTES,
  type KeyValueStore,
  type StorageStats,
} from "../../io/storage/key-value-store.ts";
