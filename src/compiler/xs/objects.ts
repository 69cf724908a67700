// Compiles C files, each once for what it and its headers hold, and joins the objects.
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { cachedFolder, hashOf } from "./cache.ts";
import { onAllCores, runTool } from "./process.ts";

export interface CCompiler {
  readonly program: string;
  readonly version: string;
  readonly options: readonly string[];
  readonly includeFolders: readonly string[];
  /** The header that every file includes by a macro's name. */
  readonly platformHeader: string;
}

export type Unit = readonly [source: string, flags: readonly string[]];

export function flagsOf({
  options,
  includeFolders,
  platformHeader,
}: Omit<CCompiler, "program" | "version">): string[] {
  const includes = includeFolders.flatMap((folder) => ["-I", folder]);
  return [...options, `-DXSPLATFORM="${platformHeader}"`, ...includes];
}

/** The text of `source` and of each header that it may include, by name. */
export function withHeaders(
  source: string,
  { includeFolders, platformHeader }: Pick<CCompiler, "includeFolders" | "platformHeader">,
): Map<string, string> {
  const texts = new Map([[basename(source), readFileSync(source, "latin1")]]);
  const add = (name: string): void => {
    if (texts.has(name)) return;
    const path = includeFolders.map((folder) => join(folder, name)).find(existsSync);
    if (path) texts.set(name, readFileSync(path, "latin1"));
  };
  add(platformHeader);
  for (const text of texts.values()) {
    for (const [, name] of text.matchAll(/#\s*include "(.+)"/g)) add(name);
  }
  return texts;
}

/** Compiles `units`, then has the compiler make one file of them in `folder` with `linkFlags`. */
export async function compileAndLink(
  compiler: CCompiler,
  units: readonly Unit[],
  folder: string,
  linkFlags: readonly string[],
): Promise<void> {
  const { program, version, options } = compiler;
  const objects: string[] = [];
  await onAllCores([...units.entries()], async ([index, [source, flags]]) => {
    const key = hashOf(version, options, flags, [...withHeaders(source, compiler)]);
    const cached = await cachedFolder("object", key, async (cwd) => {
      await runTool(program, [...flagsOf(compiler), ...flags, "-c", source, "-o", "c.o"], { cwd });
    });
    objects[index] = join(cached, "c.o");
  });
  await runTool(program, [...objects, ...linkFlags], { cwd: folder });
}
