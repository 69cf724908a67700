// The folders in which imports are looked for: protoc's -I. A generated module notes those that its
// file needed, so that a build, which has no such flag, can generate it again.
import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { UserError } from "../../base/errors.ts";
import { safeJson } from "../../base/terminal.ts";
import { modulePathOf, moduleSpecifier } from "./files.ts";

const NOTE = "// Import root: ";

export function rootNotes(protoPath: string, roots: Iterable<string>): string[] {
  return [...roots].map((root) => NOTE + safeJson(moduleSpecifier(protoPath, root)));
}

export function notedRoots(protoPath: string): string[] {
  const path = modulePathOf(protoPath);
  if (!existsSync(path)) return [];
  const notes = readFileSync(path, "utf8").matchAll(new RegExp(`^${NOTE}"([^"\\\\]*)"`, "gm"));
  return Array.from(notes, ([, root]) => resolve(dirname(protoPath), root));
}

/** As protoc, which takes a file's name from the current folder or from a root. */
export function findProto(name: string, roots: readonly string[]): string {
  const paths = [name, ...roots.map((root) => resolve(root, name))];
  const found = paths.find((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
  if (found === undefined) throw new UserError(`there is no file ${name}`);
  return found;
}
