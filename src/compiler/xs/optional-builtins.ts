// Lists the built-ins that a build can leave out, from the engine's own code that makes them.

export interface Builtin {
  /** Its C function. */
  readonly callback: string;
  /** The group that holds it: X, of the engine's fxBuildX. */
  readonly family: string;
  readonly kind: "family" | "method" | "accessor" | "function";
  /** As a program spells it; `Symbol_x` for a symbol. */
  readonly name: string;
}

/** The cache keys on this function's text. */
export function listBuiltins(files: ReadonlyMap<string, string>): Builtin[] {
  const declarations = files.get("xsAll.h") ?? "";
  const calls = (files.get("xsAPI.c") ?? "").matchAll(
    /\bfxBuild(?!Keys|ArchiveKeys)(\w+)\(the\);/g,
  );
  const families = [...calls].map(([, family]) => family);

  const builtinsIn = (line: string, family: string): Builtin[] => {
    const id = /mxID\(_(\w+)\)/.exec(line)?.[1];
    if (!id || line.trimStart().startsWith("//")) return [];
    // Names that C reserves, such as finally, end in an extra underscore.
    const name = id.replace(/([a-z])_$/, "$1");
    const kind = line.includes("FunctionProperty")
      ? "method"
      : line.includes("AccessorProperty")
        ? "accessor"
        : "function";
    return [...line.matchAll(/mxCallback\((\w+)\)/g)]
      .filter(([, callback]) => declarations.includes(` ${callback}(`))
      .map(([, callback]) => ({ callback, family, kind, name }));
  };

  const builder = /^void fxBuild(\w+)\(txMachine\* the\)\s*\{.*?^\}/gms;
  const builders = [...files.values()].flatMap((text) => [...text.matchAll(builder)]);
  return [
    ...families.map((family): Builtin => ({
      callback: `fxBuild${family}`,
      family,
      kind: "family",
      name: family,
    })),
    ...builders
      .filter(([, family]) => families.includes(family))
      .flatMap(([body, family]) => body.split("\n").flatMap((line) => builtinsIn(line, family))),
  ];
}
