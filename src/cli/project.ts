// What the commands that build nothing take from the project around the working folder.
import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import { storedSettings } from "../compiler/settings.ts";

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
