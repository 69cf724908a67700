// Chooses the parts of the engine that run from RAM.
import { readFile } from "node:fs/promises";
import { ElfFile } from "../../formats/elf.ts";
import { HOT_FUNCTIONS } from "./hot-functions.ts";

/** GCC marks its copies of a function, and a function's own tables, with suffixes such as .isra.0. */
export const sourceNameOf = (symbol: string): string => symbol.split(".")[0];

/** The input sections of the hottest functions in `objects` that together fit in `bytes`. */
export async function hotSections(objects: readonly string[], bytes: number): Promise<string[]> {
  const files = await Promise.all(objects.map((path) => readFile(path)));
  const symbols = files
    .flatMap((file) => new ElfFile(file).symbols())
    .filter(({ size }) => size > 0);
  const sizes = new Map<string, number>();
  for (const { name, size } of symbols) {
    sizes.set(sourceNameOf(name), (sizes.get(sourceNameOf(name)) ?? 0) + size);
  }
  let left = bytes;
  const chosen = HOT_FUNCTIONS.filter((name) => {
    const size = sizes.get(name) ?? Infinity;
    if (size <= left) left -= size;
    else return false;
    return true;
  });
  return chosen.flatMap((name) =>
    [".text", ".rodata"].flatMap((kind) => [`${kind}.${name}`, `${kind}.${name}.*`]),
  );
}
