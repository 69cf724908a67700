// Loads the entry and all that it imports, with the board and the engine bound in.

import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname, resolve, sep } from "node:path";
import ts from "typescript";
import { messageOf, UserError } from "../base/errors.ts";
import { sourcePath } from "../base/package-root.ts";
import { withoutRedeclared } from "./globals/declarations.ts";
import { refreshProtoModule } from "./proto/index.ts";
import { decodeSourceText } from "./source-text.ts";

const libraryFileNames = new Map<string, string>();

export interface ProgramRequest {
  /** Evaluated in this order. */
  readonly roots: readonly string[];
  /** Library file to the one that takes its place, both relative to src/. */
  readonly bindings: Readonly<Record<string, string>>;
  /** Library file to the text that takes its place. */
  readonly generated: Readonly<Record<string, string>>;
  /** Declaration files for what the engine adds, relative to src/. */
  readonly declarations: readonly string[];
  /** More roots, to go before the last, that depend on what the others turn out to hold. */
  moreRoots?(program: ts.Program, hasPackages: boolean): readonly string[];
}

export interface LoadedProgram {
  readonly program: ts.Program;
  readonly roots: readonly string[];
  readonly protoPaths: readonly string[];
  /** Whether the user's tsconfig makes an import run its module even if only types use it. */
  readonly keepsUnusedImports: boolean;
  /** Whether it leaves class fields as JavaScript has them. */
  readonly definesFields: boolean;
  /** The file that `specifier` names in `importer`, if it is one of the program's. */
  resolveImport(importer: string, specifier: string): string | undefined;
}

const OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  lib: ["lib.es2022.d.ts"],
  types: [],
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Force,
  allowImportingTsExtensions: true,
  allowJs: true,
  resolveJsonModule: true,
  isolatedModules: true,
  noEmit: true,
  skipLibCheck: true,
  strict: true,
  noFallthroughCasesInSwitch: true,
  noUnusedLocals: true,
};

/** TypeScript's spelling of a path, which has forward slashes everywhere. */
export function fileNameOf(path: string): string {
  return resolve(path).split(sep).join("/");
}

export function libraryFileName(relative: string): string {
  // Asked for several times at every call in the source.
  const name = libraryFileNames.get(relative) ?? fileNameOf(sourcePath(relative));
  libraryFileNames.set(relative, name);
  return name;
}

/** The user's tsconfig decides only how imports resolve and run; the checks are the same for everyone. */
function userOptions(entry: string): ts.CompilerOptions {
  const path = ts.findConfigFile(dirname(entry), ts.sys.fileExists);
  if (!path) return {};
  const host = { ...ts.sys, readDirectory: () => [], onUnRecoverableConfigFileDiagnostic() {} };
  return ts.getParsedCommandLineOfConfigFile(path, {}, host)?.options ?? {};
}

/** Unchanged files are parsed once a process, which speeds up `--watch` and test suites. */
const parsedFiles = new Map<string, ts.SourceFile>();

function parse(
  fileName: string,
  text: string,
  options: ts.ScriptTarget | ts.CreateSourceFileOptions,
): ts.SourceFile {
  let file = parsedFiles.get(fileName);
  if (file?.text !== text) {
    file = ts.createSourceFile(fileName, text, options, true);
    parsedFiles.set(fileName, file);
  }
  return file;
}

function readSource(fileName: string): string | undefined {
  if (!ts.sys.fileExists(fileName)) return undefined;
  try {
    return decodeSourceText(readFileSync(fileName));
  } catch (error) {
    throw new UserError(`${fileName}: ${messageOf(error)}`);
  }
}

export function loadProgram(request: ProgramRequest): LoadedProgram {
  const byFileName = (table: Readonly<Record<string, string>>): Map<string, string> =>
    new Map(Object.entries(table).map(([file, value]) => [libraryFileName(file), value]));
  const bindings = byFileName(request.bindings);
  const generated = byFileName(request.generated);
  const user = userOptions(request.roots.at(-1) as string);
  const { paths, baseUrl, pathsBasePath, verbatimModuleSyntax, useDefineForClassFields } = user;
  const { target = ts.ScriptTarget.ES2022 } = user;
  const options = { ...OPTIONS, paths, baseUrl, pathsBasePath };
  const protoPaths = new Set<string>();
  const imports = new Map<string, ts.ResolvedModuleFull | undefined>();

  function resolveModule(specifier: string, importer: string): ts.ResolvedModuleFull | undefined {
    const protoBase = /^(\..*)\.pb(\.[jt]s)?$/.exec(specifier)?.[1];
    const protoPath = protoBase && resolve(dirname(importer), `${protoBase}.proto`);
    if (protoPath && existsSync(protoPath) && !protoPaths.has(protoPath)) {
      protoPaths.add(protoPath);
      // The library's own are generated already, and may be installed read-only.
      if (!isLibraryFile(fileNameOf(protoPath))) refreshProtoModule(protoPath);
    }

    // Always this copy of the library, wherever the entry lies.
    const publicName = /^purslane\/([\w-]+)$/.exec(specifier)?.[1];
    const target = publicName ? libraryFileName(`api/device/${publicName}.ts`) : specifier;
    const found = ts.resolveModuleName(target, importer, options, ts.sys).resolvedModule;
    if (!found) return undefined;
    // As in Node, a module is one module by whatever links it is reached.
    const real = isLibraryFile(found.resolvedFileName)
      ? found.resolvedFileName
      : fileNameOf(realpathSync(found.resolvedFileName));
    const binding = bindings.get(real);
    const bound = binding && libraryFileName(binding);
    // A file may build on the one that it replaces.
    const resolvedFileName = bound && bound !== importer ? bound : real;
    const resolvedUsingTsExtension = !publicName && found.resolvedUsingTsExtension;
    // Even in node_modules the library is source, not a package whose files TypeScript may merge.
    const origin = isLibraryFile(resolvedFileName) ? { extension: found.extension } : found;
    return { ...origin, resolvedFileName, resolvedUsingTsExtension };
  }

  const host: ts.CompilerHost = {
    ...ts.createCompilerHost(options),
    getSourceFile(fileName, parseOptions) {
      const text = generated.get(fileName) ?? readSource(fileName);
      if (text === undefined) return undefined;
      const skipsComments = fileName.endsWith(".d.ts") && typeof parseOptions === "object";
      const jsDocParsingMode = ts.JSDocParsingMode.ParseNone;
      return parse(
        fileName,
        text,
        skipsComments ? { ...parseOptions, jsDocParsingMode } : parseOptions,
      );
    },
    resolveModuleNameLiterals: (literals, importer) =>
      literals.map(({ text }) => {
        const key = `${importer}\n${text}`;
        if (!imports.has(key)) imports.set(key, resolveModule(text, importer));
        return { resolvedModule: imports.get(key) };
      }),
  };

  const declarations = ["engines/globals.d.ts", ...request.declarations].map(libraryFileName);
  const first = ts.createProgram([...declarations, ...request.roots], options, host);
  const hasPackages = [...imports.values()].some(
    (found) => found && first.getSourceFile(found.resolvedFileName)?.isDeclarationFile !== false,
  );
  const more = request.moreRoots?.(first, hasPackages) ?? [];
  const roots = [...request.roots.slice(0, -1), ...more, ...request.roots.slice(-1)];
  const globals = first.getSourceFile(declarations[0]) as ts.SourceFile;
  const text = withoutRedeclared(
    globals,
    first.getSourceFiles().filter((file) => !isLibraryFile(file.fileName)),
  );
  generated.set(globals.fileName, text);
  const isFinal = more.length === 0 && text === globals.text;
  const program = isFinal ? first : ts.createProgram([...declarations, ...roots], options, host);
  return {
    program,
    roots,
    protoPaths: [...protoPaths],
    keepsUnusedImports: !!verbatimModuleSyntax,
    definesFields: useDefineForClassFields ?? target >= ts.ScriptTarget.ES2022,
    resolveImport: (importer, specifier) =>
      imports.get(`${importer}\n${specifier}`)?.resolvedFileName,
  };
}

const LIBRARY_FOLDER = `${libraryFileName(".")}/`;

/** Purslane's own device code. The sample counts as a user's. */
export function isLibraryFile(fileName: string): boolean {
  return fileName.startsWith(LIBRARY_FOLDER) && !fileName.startsWith(`${LIBRARY_FOLDER}app/`);
}
