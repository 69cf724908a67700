import { spawnSync, type SpawnSyncOptions } from "node:child_process";
import { fileURLToPath } from "node:url";

/** Node's arguments that start the command as `make build` left it: far quicker than from source. */
export const PURSLANE = [fileURLToPath(new URL("../../bin/purslane.js", import.meta.url))];

export function purslane(args: string[], options: SpawnSyncOptions = {}) {
  return spawnSync(process.execPath, [...PURSLANE, ...args], {
    timeout: 300_000,
    maxBuffer: 1 << 28,
    ...options,
    encoding: "utf8",
  });
}
