// The engine's C source: fetched from npm, checked, and patched, each once.
import { createHash } from "node:crypto";
import { cp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { messageOf, UserError } from "../../base/errors.ts";
import { cachedFolder, hashOf } from "./cache.ts";
import { makeBuiltinsOptional, type Builtin } from "./optional-builtins.ts";
import { applyPatches } from "./patch.ts";
import { PATCHES } from "./patches.ts";
import { runTool } from "./process.ts";
import { REPAIRS } from "./repairs/index.ts";

/** The one package on npm that holds XS's source. Only that folder of it is used. */
const PACKAGE = "@agoric/xsnap@0.15.0";
const INTEGRITY =
  "sha512-ZBm4DZxbtfacxMHVVdJjZi0Y8zOxN77vpu1WwI5RWfPkaRh0aHkz/dVdTGKXalDNzWfz183lljKxlxl3/h0n+A==";
const XS_FILE = /^package\/moddable\/xs\/(sources|includes|platforms)\/[^/]+\.[ch]$/;
const FETCH_DEADLINE_MS = 3 * 60 * 1000;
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
  const key = hashOf(INTEGRITY, REPAIRS, PATCHES, String(makeBuiltinsOptional));
  const folder = await cachedFolder("xs-patched", key, async (patched) => {
    await cp(await cachedFolder("xs-original", hashOf(INTEGRITY), fetchSource), patched, {
      recursive: true,
    });
    await patchSource(patched);
  });
  const builtins = JSON.parse(await readFile(join(folder, BUILTINS_FILE), "utf8")) as Builtin[];
  const header = await readFile(join(folder, "xsCommon.h"), "latin1");
  const opcodes = [...header.matchAll(/^\tXS_CODE_(\w+),/gm)].map(([, name]) => name.toLowerCase());
  return { folder, key, builtins, opcodes: ["none", ...opcodes] };
}

async function fetchSource(folder: string): Promise<void> {
  // On Windows npm is a batch file. None of these arguments needs quoting.
  const options = { cwd: folder, shell: process.platform === "win32", timeout: FETCH_DEADLINE_MS };
  await runTool("npm", ["pack", PACKAGE, "--ignore-scripts"], options).catch((error: unknown) => {
    throw new UserError(`cannot fetch the XS engine's source (${PACKAGE}): ${messageOf(error)}`);
  });
  const name = (await readdir(folder)).find((entry) => entry.endsWith(".tgz"));
  if (!name) throw new UserError(`npm pack ${PACKAGE} wrote no file`);
  const file = join(folder, name);
  const digest = createHash("sha512")
    .update(await readFile(file))
    .digest("base64");
  if (`sha512-${digest}` !== INTEGRITY) {
    throw new UserError(
      `${PACKAGE} from your npm registry fails its integrity check; not using it`,
    );
  }
  const { extract } = await import("tar");
  await extract({ file, cwd: folder, strip: 4, filter: (path) => XS_FILE.test(path) });
  await rm(file);
}

async function patchSource(folder: string): Promise<void> {
  const files = new Map<string, string>();
  for (const name of (await readdir(folder)).sort()) {
    files.set(name, await readFile(join(folder, name), "latin1"));
  }
  applyPatches(files, [...REPAIRS, ...PATCHES]);
  files.set(BUILTINS_FILE, JSON.stringify(makeBuiltinsOptional(files)));
  for (const [name, text] of files) await writeFile(join(folder, name), text, "latin1");
}
