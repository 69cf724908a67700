import { spawnSync, type SpawnSyncOptions } from "node:child_process";
import { fileURLToPath } from "node:url";

/** Node's arguments that start the `purslane` command from source. */
export const PURSLANE = [
  "--import",
  import.meta.resolve("tsx"),
  fileURLToPath(new URL("../../src/cli/main.ts", import.meta.url)),
];

export function purslane(args: string[], options: SpawnSyncOptions = {}) {
  return spawnSync(process.execPath, [...PURSLANE, ...args], {
    timeout: 300_000,
    maxBuffer: 1 << 28,
    ...options,
    encoding: "utf8",
  });
}
