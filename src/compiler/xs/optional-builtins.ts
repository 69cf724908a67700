// Makes the engine reach its built-ins through one table, pl_builtins, which each build fills.
// The linker then drops whatever a build leaves out of it.

/** One entry of the table. */
export interface Builtin {
  /** Its C function. */
  readonly callback: string;
  /** The group that holds it: X, of the engine's fxBuildX. */
  readonly family: string;
  readonly kind: "family" | "method" | "accessor" | "function";
  /** As a program spells it; `Symbol_x` for a symbol. */
  readonly name: string;
}

/** Rewrites `files` and gives the table's entries in order. The cache keys on this function's text. */
export function makeBuiltinsOptional(files: Map<string, string>): Builtin[] {
  const builtins: Builtin[] = [];
  const entry = (builtin: Builtin): string => `pl_builtins[${builtins.push(builtin) - 1}]`;
  const declarations = files.get("xsAll.h") ?? "";

  const rewriteLine = (line: string, family: string): string => {
    const id = /mxID\(_(\w+)\)/.exec(line)?.[1];
    if (!id || line.trimStart().startsWith("//")) return line;
    // Names that C reserves, such as finally, end in an extra underscore.
    const name = id.replace(/([a-z])_$/, "$1");
    const kind = line.includes("FunctionProperty")
      ? "method"
      : line.includes("AccessorProperty")
        ? "accessor"
        : "function";
    return line.replace(/mxCallback\((\w+)\)/g, (unchanged, callback: string) =>
      declarations.includes(` ${callback}(`) ? entry({ callback, family, kind, name }) : unchanged,
    );
  };

  const startUp = files.get("xsAPI.c") ?? "";
  const families = new Set<string>();
  files.set(
    "xsAPI.c",
    startUp.replace(
      /\b(fxBuild(?!Keys|ArchiveKeys)(\w+))\(the\);/g,
      (_, callback: string, family: string) => {
        families.add(family);
        return `${entry({ callback, family, kind: "family", name: family })}(the);`;
      },
    ),
  );

  const builder = /^void fxBuild(\w+)\(txMachine\* the\)\s*\{.*?^\}/gms;
  const rewriteBuilder = (body: string, family: string): string =>
    families.has(family)
      ? body
          .replace(/^#ifndef mxCESU8\n.*\n#endif/gm, "")
          .replace(/^.*$/gm, (line) => rewriteLine(line, family))
      : body;
  for (const [file, text] of files) files.set(file, text.replace(builder, rewriteBuilder));
  return builtins;
}
