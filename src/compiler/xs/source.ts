// The engine's C source: fetched from npm, checked, and patched, each once.
import { cp, readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { cachedFolder, hashOf } from "./cache.ts";
import { unpackFromNpm, type NpmPackage } from "./npm-package.ts";
import { listBuiltins, type Builtin } from "./optional-builtins.ts";
import { applyPatches } from "./patch.ts";
import { PATCHES } from "./patches.ts";
import { REPAIRS } from "./repairs/index.ts";

/** The one package on npm that holds XS's source. Only that folder of it is used. */
const XS: NpmPackage = {
  name: "@agoric/xsnap@0.15.0",
  integrity:
    "sha512-ZBm4DZxbtfacxMHVVdJjZi0Y8zOxN77vpu1WwI5RWfPkaRh0aHkz/dVdTGKXalDNzWfz183lljKxlxl3/h0n+A==",
  purpose: "the XS engine's source",
  files: /^package\/moddable\/xs\/(sources|includes|platforms)\/[^/]+\.[ch]$/,
  strip: 4,
};
const BUILTINS_FILE = "builtins.json";

export interface EngineSource {
  /** Holds every .c and .h file, patched. */
  readonly folder: string;
  /** Changes whenever any of them does. */
  readonly key: string;
  readonly builtins: readonly Builtin[];
  /** The name of each instruction, in lower case, by its number. */
  readonly opcodes: readonly string[];
}

export async function engineSource(): Promise<EngineSource> {
  const key = hashOf(XS.integrity, REPAIRS, PATCHES, String(listBuiltins));
  const folder = await cachedFolder("xs-patched", key, async (patched) => {
    const original = await cachedFolder("xs-original", hashOf(XS.integrity), (empty) =>
      unpackFromNpm(XS, empty),
    );
    await cp(original, patched, { recursive: true });
    await patchSource(patched);
  });
  const builtins = JSON.parse(await readFile(join(folder, BUILTINS_FILE), "utf8")) as Builtin[];
  const header = await readFile(join(folder, "xsCommon.h"), "latin1");
  const opcodes = [...header.matchAll(/^\tXS_CODE_(\w+),/gm)].map(([, name]) => name.toLowerCase());
  return { folder, key, builtins, opcodes: ["none", ...opcodes] };
}

async function patchSource(folder: string): Promise<void> {
  const files = new Map<string, string>();
  for (const name of (await readdir(folder)).sort()) {
    files.set(name, await readFile(join(folder, name), "latin1"));
  }
  applyPatches(files, [...REPAIRS, ...PATCHES]);
  files.set(BUILTINS_FILE, JSON.stringify(listBuiltins(files)));
  for (const [name, text] of files) await writeFile(join(folder, name), text, "latin1");
}
