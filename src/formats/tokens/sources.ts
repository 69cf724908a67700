// From what a user types, such as `out/*.elf#domain`, to the files that it names.
import { closeSync, existsSync, openSync, readSync, statSync } from "node:fs";
import { isAbsolute, sep } from "node:path";
import { globSync, isDynamicPattern } from "tinyglobby";
import { isArchive, isElf } from "../elf.ts";
import { UserError } from "../../base/errors.ts";
import { isBinaryDatabase } from "./binary.ts";
import { directoryFiles } from "./directory.ts";
import { compilePattern } from "./patterns.ts";

export interface Source {
  readonly path: string;
  /** Keeps only the domains that match. */
  readonly domain?: RegExp;
}

/** Told of a glob that matches nothing, which is otherwise an error. */
export type OnUnmatched = (pattern: string) => void;

export function resolveSources(specs: readonly string[], onUnmatched?: OnUnmatched): Source[] {
  return specs.flatMap((spec) => {
    const [, pattern = spec, domainText] =
      (!existsSync(spec) && /^(.*)#([^#/]*)$/s.exec(spec)) || [];
    const domain = domainText === undefined ? undefined : wholeMatch(compilePattern(domainText));
    return expand(pattern, onUnmatched).map((path) => ({ path, domain }));
  });
}

/** Every file that reading these databases opens. */
export function sourceFiles(specs: readonly string[], onUnmatched?: OnUnmatched): string[] {
  return resolveSources(specs, onUnmatched).flatMap(({ path }) =>
    statSync(path).isDirectory() ? directoryFiles(path) : [path],
  );
}

const wholeMatch = ({ source, flags }: RegExp): RegExp => new RegExp(`^(?:${source})$`, flags);

function expand(pattern: string, onUnmatched: OnUnmatched | undefined): string[] {
  if (existsSync(pattern)) return [pattern];
  const glob = pattern.replaceAll(sep, "/");
  if (!glob || !isDynamicPattern(glob))
    throw new UserError(`${pattern}: no such file or directory`);
  const paths = globSync(glob, { absolute: isAbsolute(pattern), expandDirectories: false })
    .filter(mayHoldTokens)
    .sort();
  if (paths.length === 0) {
    if (!onUnmatched) throw new UserError(`${pattern} matches no ELF file or token database`);
    onUnmatched(pattern);
  }
  return paths;
}

/** Judges by name and first bytes. It never opens a pipe, whose bytes can be read only once. */
export function mayHoldTokens(path: string): boolean {
  const stats = statSync(path);
  if (!stats.isFile()) return stats.isDirectory();
  if (/\.(csv|json)$/i.test(path)) return true;
  const head = firstBytesOf(path);
  return isElf(head) || isArchive(head) || isBinaryDatabase(head);
}

export function firstBytesOf(path: string): Uint8Array {
  const magic = new Uint8Array(8);
  const file = openSync(path, "r");
  try {
    return magic.subarray(0, readSync(file, magic));
  } finally {
    closeSync(file);
  }
}
