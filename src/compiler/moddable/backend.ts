// Writes a folder that the Moddable SDK's mcconfig builds: a module, its C and their manifests.

import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { DEBUG_INFO_VERSION, type DebugInfo } from "../../formats/debug-info.ts";
import { UserError } from "../../base/errors.ts";
import { sourcePath } from "../../base/package-root.ts";
import type { Backend } from "../backend.ts";
import type { Compiled } from "../compile.ts";
import { hostModules, refuseBareMetal, refuseBuildTimeExports } from "./adapt.ts";
import { appManifest, MODULE_MANIFEST, mainModule, MODULE_MANIFEST_FILE } from "./manifests.ts";

/** It shares the first line, which keeps the bundle's line numbers. */
const START = '(function () { return native("xs_purslane_start").call(this); })();';

export const backend: Backend = {
  profile() {
    const external: string[] = [];
    return {
      bindings: {
        "io/clock.ts": "engines/moddable/clock.ts",
        "io/interrupt-handlers.ts": "engines/moddable/interrupt-handlers.ts",
        "engines/shared/memory.ts": "engines/xs/memory.ts",
      },
      prelude: [
        "engines/moddable/timers.ts",
        "engines/moddable/event-loop.ts",
        "engines/moddable/crash.ts",
        "engines/shared/boot.ts",
      ],
      native: { hooks: [] },
      keepsExports: true,
      bundleOptions: { external },
      refuse(project, live) {
        refuseBareMetal(project, live);
        refuseBuildTimeExports(project);
      },
      adapt(project, live) {
        // Again, for what only native code has made live.
        refuseBareMetal(project, live);
        external.push(...hostModules(project));
      },
    };
  },

  async link({ compiled, outDir }) {
    const imagePath = join(outDir, "manifest.json");
    refuseToReplace(imagePath);
    for (const [name, text] of Object.entries(outputFiles(compiled))) {
      const path = join(outDir, name);
      mkdirSync(dirname(path), { recursive: true });
      await writeFileAtomic(path, text, { fsync: false });
    }
    return {
      imagePath,
      debugInfoPath: join(outDir, "firmware.debug.json"),
      report: `The Moddable SDK builds the rest: mcconfig -m -p PLATFORM ${relative(".", imagePath)}`,
    };
  },
};

/** A Moddable app's own manifest has the same name as ours, and `--out .` is an easy slip. */
function refuseToReplace(manifestPath: string): void {
  let text: string;
  try {
    text = readFileSync(manifestPath, "utf8");
  } catch {
    return;
  }
  if (text.includes(`"./${MODULE_MANIFEST_FILE}"`)) return;
  throw new UserError(`${manifestPath} is not from an earlier build; choose another --out folder`);
}

function outputFiles(compiled: Compiled): Record<string, string> {
  const { buildId, logLines } = compiled;
  const debugInfo: DebugInfo = {
    version: DEBUG_INFO_VERSION,
    buildId,
    logLines,
    files: [],
    bytecode: [],
    functions: [],
  };
  const json = (value: object): string => `${JSON.stringify(value, undefined, 2)}\n`;
  return {
    // The port's processor.h takes the place of the bridge's.
    ...cFiles("engines/xs/bridge"),
    ...cFiles("engines/moddable/port"),
    "native/purslane-native.c": compiled.nativeC,
    "purslane-firmware.js": START + compiled.code,
    "purslane-main.js": mainModule(compiled.awaitsAtTopLevel),
    "firmware.debug.json": JSON.stringify(debugInfo),
    [MODULE_MANIFEST_FILE]: json(MODULE_MANIFEST),
    "manifest.json": json(appManifest(compiled)),
  };
}

/** mcconfig puts all objects in one folder, so the sources get names that no other module has. */
function cFiles(folder: string): Record<string, string> {
  return Object.fromEntries(
    readdirSync(sourcePath(folder)).map((name) => [
      `native/${name.endsWith(".c") ? "purslane-" : ""}${name}`,
      readFileSync(sourcePath(`${folder}/${name}`), "utf8"),
    ]),
  );
}
