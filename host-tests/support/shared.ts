import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { uvu } from "uvu";

const folder = process.env.PURSLANE_SHARED;

/** `test`, or a version that reports its tests as skipped when `condition` is not met. */
export function testIf(condition: unknown, test: uvu.Test<never> | uvu.Test<object>) {
  return (name: string, body: () => void | Promise<void>) =>
    condition ? test(name, body) : test.skip(name, body);
}

/** For tests that read Pigweed's vectors or the SVDs, from the folder that PURSLANE_SHARED names. */
export const testWithShared = (test: Parameters<typeof testIf>[1]) => testIf(folder, test);

export function sharedPath(relative: string) {
  if (!folder) throw new Error("PURSLANE_SHARED is not set");
  return join(folder, relative);
}

export const readVectors = (name: string) =>
  JSON.parse(readFileSync(sharedPath(`pigweed/vectors/${name}.json`), "utf8"));
