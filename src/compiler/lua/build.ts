import { mkdirSync } from "node:fs";
import { join } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { sourcePath } from "../../base/package-root.ts";
import { compileToLua } from "./compile.ts";

const HEADER = "-- Purslane for Lua 5.4 (Apache-2.0). Generated from TypeScript by `make lua`.\n";

const ENTRIES = {
  "purslane.lua": "engines/lua/purslane.ts",
  "purslane-tokens.lua": "engines/lua/tokens/main.ts",
};

/** Writes the library and its token tool, once both have compiled. @returns their paths. */
export function buildLua(outDir: string): string[] {
  const files = Object.entries(ENTRIES).map(([name, entry]) => ({
    path: join(outDir, name),
    code: HEADER + compileToLua(sourcePath(entry)),
  }));
  mkdirSync(outDir, { recursive: true });
  for (const { path, code } of files) writeFileAtomic.sync(path, code);
  return files.map(({ path }) => path);
}
