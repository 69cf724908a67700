import { join } from "node:path";
import { build, type BuildRequest } from "../../src/compiler/build.ts";
import { scratchFolder } from "./scratch.ts";

/** Builds `main.ts`, given as text or among other files, in a folder outside the checkout. */
export function buildFirmware(source: string | Record<string, string>, options: BuildRequest = {}) {
  const folder = scratchFolder(typeof source === "string" ? { "main.ts": source } : source);
  return build({ entry: join(folder, "main.ts"), outDir: join(folder, "build"), ...options });
}
