// What logs and crash reports call a file: the same on every machine.

import { posix, resolve } from "node:path";
import type { SourceFile } from "../formats/debug-info.ts";
import { fileNameOf, isLibraryFile, libraryFileName } from "./program.ts";

/** The bundler's namespace for the modules that the build generates. */
export const SUPPORT = "purslane-support";

export function libraryPath(fileName: string): string {
  return `purslane/${posix.relative(libraryFileName("."), fileName)}`;
}

export function isGeneratedSource(path: string): boolean {
  return path.includes(`${SUPPORT}:`);
}

/** @param path a source of the bundle's map, which is relative to `root`. */
export function describeSource(root: string, path: string): SourceFile {
  const fileName = fileNameOf(resolve(root, path));
  if (isLibraryFile(fileName)) return { path: libraryPath(fileName), library: true };
  return { path, library: isGeneratedSource(path) || path.includes("node_modules/") };
}
