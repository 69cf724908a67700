// One change to the text of a file of XS, and how to apply it.

export interface Patch {
  readonly file: string;
  /** Where to start looking: the first text that this matches. */
  readonly within?: string;
  readonly find: string;
  /** Takes in all that follows `find`, to the end of the first copy of this. */
  readonly through?: string;
  /** Changes every copy from there on, not only the first. */
  readonly everywhere?: boolean;
  /** `$&` is the text that was found. */
  readonly replace: string;
}

/** The source of a pattern for a function's definition, which a declaration does not match. */
const definitionOf = (name: string): string => `[ *]${name}\\([^;{]*\\{`;

export const inFunction = (file: string, name: string, find: string, replace: string): Patch => ({
  file,
  within: definitionOf(name),
  find,
  replace,
});

export const atStartOf = (file: string, name: string, statement: string): Patch =>
  inFunction(file, name, "{", `{ ${statement}`);

export function applyPatches(files: Map<string, string>, patches: readonly Patch[]): void {
  for (const patch of patches) files.set(patch.file, patched(files.get(patch.file) ?? "", patch));
}

function patched(text: string, patch: Patch): string {
  const { file, within, find, through = "", everywhere, replace } = patch;
  const from = within === undefined ? 0 : text.search(new RegExp(within));
  const start = text.indexOf(find, from);
  const end = text.indexOf(through, start + find.length);
  if (from < 0 || start < 0 || end < 0) throw new Error(`${file} has no "${find}" to patch`);
  const [rest, found] = [text.slice(start), text.slice(start, end + through.length)];
  return text.slice(0, start) + rest[everywhere ? "replaceAll" : "replace"](found, replace);
}
