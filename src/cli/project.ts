// What the commands that build nothing take from the project around the working folder.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { SETTINGS_FILE, type Settings } from "../compiler/settings.ts";

export function storedSettings(from: string): Settings & { root?: string } {
  const root = resolve(from);
  const defaults = { board: "pico", baudRate: 115200 } as Settings;
  if (existsSync(join(root, SETTINGS_FILE))) {
    const stored = JSON.parse(readFileSync(join(root, SETTINGS_FILE), "utf8")) as Settings;
    const tokenDatabase = stored.tokenDatabase && resolve(root, stored.tokenDatabase);
    return { ...defaults, ...stored, tokenDatabase, root };
  }
  const isTop = existsSync(join(root, "package.json")) || dirname(root) === root;
  return isTop ? defaults : storedSettings(dirname(root));
}

const BUILD_FOLDER = "build";

/** Where the last build went: here, or else at the project's root. */
export function lastBuildFolder(): string {
  const { root } = storedSettings(".");
  return !root || existsSync(BUILD_FOLDER) ? BUILD_FOLDER : relative(".", join(root, BUILD_FOLDER));
}

/** The tokens of a build and the project's committed ones, whether or not they exist yet. */
export function defaultDatabases(buildFolder: string = lastBuildFolder()): string[] {
  const { tokenDatabase } = storedSettings(".");
  const committed = tokenDatabase === undefined ? [] : [relative(".", tokenDatabase)];
  return [join(buildFolder, "tokens.csv"), ...committed];
}
