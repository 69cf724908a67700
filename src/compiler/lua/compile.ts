// Compiles a TypeScript entry point, with all that it imports, to one Lua 5.4 file.

import { dirname, resolve, sep } from "node:path";
import ts from "typescript";
import lua from "typescript-to-lua";
import { sourcePath } from "../../base/package-root.ts";
import { Problems } from "../problems.ts";
import { RUNTIME_MODULE } from "./lua-tree.ts";
import { javaScriptSemantics } from "./plugin.ts";

const ENGINE_FOLDER = sourcePath("engines/lua");
const RUNTIME = sourcePath("engines/lua/runtime.ts");

const SUBSTITUTES = new Map(
  ["values.ts", "utf8.ts"].map((name) => [
    sourcePath(`core/${name}`),
    sourcePath(`engines/lua/${name}`),
  ]),
);

/** typescript-to-lua warns of each number or string in a condition, which the plugin handles. */
const TRUTHINESS_WARNING = /^Only false and nil evaluate to 'false' in Lua/;

const OPTIONS: lua.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  lib: ["lib.es2022.d.ts"],
  types: [],
  strict: true,
  skipLibCheck: true,
  removeComments: true,
  rewriteRelativeImportExtensions: true,
  rootDir: sourcePath(""),
  luaTarget: lua.LuaTarget.Lua54,
  luaLibImport: lua.LuaLibImportKind.RequireMinimal,
  luaBundle: "bundle.lua",
  noHeader: true,
  noImplicitSelf: true,
};

const isShared = (path: string): boolean => !resolve(path).startsWith(ENGINE_FOLDER + sep);

function resolveImport(specifier: string, importer: string): string {
  if (specifier === RUNTIME_MODULE) return RUNTIME;
  const path = resolve(dirname(importer), specifier);
  return SUBSTITUTES.get(path) ?? path;
}

function createProgram(entry: string): ts.Program {
  const options: lua.CompilerOptions = { ...OPTIONS, luaBundleEntry: entry };
  const host = ts.createCompilerHost(options);
  host.resolveModuleNameLiterals = (specifiers, importer) =>
    specifiers.map(({ text }) => ({
      resolvedModule: {
        resolvedFileName: resolveImport(text, importer),
        extension: ".ts",
        resolvedUsingTsExtension: true,
      },
    }));
  return ts.createProgram([entry, RUNTIME], options, host);
}

function throwIfAny(diagnostics: readonly ts.Diagnostic[]): void {
  const problems = new Problems(() => []);
  for (const { file, start, messageText } of diagnostics) {
    const message = ts.flattenDiagnosticMessageText(messageText, "\n");
    if (TRUTHINESS_WARNING.test(message) && file && isShared(file.fileName)) continue;
    if (file && start !== undefined) problems.addAt(file, start, message);
    else problems.addText(message);
  }
  problems.throwIfAny();
}

/** @param entry an absolute path. */
export function compileToLua(entry: string): string {
  const program = createProgram(entry);
  throwIfAny(program.getSyntacticDiagnostics());
  throwIfAny(program.getSemanticDiagnostics());

  let code = "";
  const { diagnostics } = new lua.Transpiler().emit({
    program,
    plugins: [
      javaScriptSemantics(isShared),
      { moduleResolution: (specifier, importer) => resolveImport(specifier, importer) },
    ],
    writeFile: (_path, text) => (code = text),
  });
  throwIfAny(diagnostics);
  return code;
}
