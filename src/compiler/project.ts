import { posix } from "node:path";
import ts from "typescript";
import { Imports } from "./imports.ts";
import { append } from "./lists.ts";
import { Problems } from "./problems.ts";
import { fileNameOf, isLibraryFile, libraryFileName, type LoadedProgram } from "./program.ts";
import type { ProjectSettings } from "./settings.ts";
import { libraryPath } from "./source-names.ts";
import {
  isConst,
  keyOf,
  functionOf,
  hasModifier,
  isReference,
  isShorthand,
  nameOf,
  unwrap,
  walk,
} from "./syntax.ts";

/** Of a function's overloads, the one with its body. */
function valueDeclarationOf(symbol: ts.Symbol): ts.Declaration | undefined {
  return symbol.declarations?.find((each) => functionOf(each)?.body) ?? symbol.valueDeclaration;
}

function isAmbient(declaration: ts.Node): boolean {
  const declared = ts.findAncestor(declaration, (node) =>
    hasModifier(node, ts.SyntaxKind.DeclareKeyword),
  );
  return !!declared || declaration.getSourceFile().isDeclarationFile;
}

/** A loaded program, and the questions that every stage of the build asks of it. */
export class Project {
  readonly checker: ts.TypeChecker;
  readonly problems = new Problems(() => this.inputs);
  /** The modules that run, each after those that it imports. */
  readonly files: ts.SourceFile[] = [];
  /** Whether some module is a package's JavaScript, which the build cannot see into. */
  hasOpaqueModules = false;

  private readonly imports: Imports;
  private readonly declarations = new Map<ts.Node, ts.Declaration | undefined>();
  private uses: Map<ts.Declaration, ts.Expression[]> | undefined;

  constructor(
    readonly loaded: LoadedProgram,
    readonly roots: readonly string[],
    readonly settings: ProjectSettings,
    private readonly bindings: Readonly<Record<string, string>>,
  ) {
    this.checker = loaded.program.getTypeChecker();
    this.imports = new Imports(
      this.checker,
      (file) => loaded.keepsUnusedImports && !this.isLibrary(file),
    );
    const seen = new Set<string>();
    for (const root of roots) this.addModule(root, seen);
  }

  private addModule(fileName: string, seen: Set<string>): void {
    if (seen.has(fileName)) return;
    seen.add(fileName);
    const file = this.loaded.program.getSourceFile(fileName);
    if (fileName.endsWith(".json")) return;
    if (!file || file.isDeclarationFile) {
      this.hasOpaqueModules ||= !isLibraryFile(fileName);
      return;
    }
    for (const statement of file.statements) {
      const imported = this.importedModule(statement);
      if (imported) this.addModule(imported, seen);
    }
    this.files.push(file);
  }

  /** The module that an import or a re-export makes run. */
  importedModule(statement: ts.Statement): string | undefined {
    if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) return undefined;
    const specifier = statement.moduleSpecifier;
    if (!specifier || !ts.isStringLiteral(specifier) || !this.imports.runsModule(statement)) {
      return undefined;
    }
    return this.loaded.resolveImport(statement.getSourceFile().fileName, specifier.text);
  }

  get userFiles(): ts.SourceFile[] {
    return this.files.filter((file) => !this.isLibrary(file));
  }

  /** The paths of the user's files that the build reads. */
  get inputs(): string[] {
    const sources = this.loaded.program.getSourceFiles().filter((file) => !file.isDeclarationFile);
    // A generated module changes with its .proto, in the middle of a build.
    const paths = sources.map((file) => file.fileName).filter((path) => !path.endsWith(".pb.ts"));
    return [...paths, ...this.loaded.protoPaths].filter((path) => !isLibraryFile(fileNameOf(path)));
  }

  isLibrary(node: ts.Node): boolean {
    return isLibraryFile(node.getSourceFile().fileName);
  }

  /** A file's name in logs: the same on every machine, so that tokens are too. */
  portablePath(node: ts.Node): string {
    const { fileName } = node.getSourceFile();
    return this.isLibrary(node)
      ? libraryPath(fileName)
      : posix.relative(fileNameOf(this.settings.root), fileName);
  }

  symbolOf(node: ts.Node): ts.Symbol | undefined {
    const symbol = this.ownSymbolOf(node);
    return symbol && this.withoutAlias(symbol);
  }

  private ownSymbolOf(node: ts.Node): ts.Symbol | undefined {
    return !ts.isSourceFile(node) && isShorthand(node)
      ? this.checker.getShorthandAssignmentValueSymbol(node.parent)
      : this.checker.getSymbolAtLocation(node);
  }

  withoutAlias(symbol: ts.Symbol): ts.Symbol {
    return symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  /** What a name or a member refers to, through imports and renames. */
  declarationOf(node: ts.Node): ts.Declaration | undefined {
    if (!this.declarations.has(node)) {
      const symbol = this.symbolOf(node);
      this.declarations.set(node, symbol && valueDeclarationOf(symbol));
    }
    return this.declarations.get(node);
  }

  /** The expressions by which the user's code names `declaration`: `name` or `owner.name`. */
  usesOf(declaration: ts.Declaration): readonly ts.Expression[] {
    if (!this.uses) {
      const uses = (this.uses = new Map<ts.Declaration, ts.Expression[]>());
      for (const file of this.userFiles) {
        walk(file, (node) => {
          const isName = isReference(node) || ts.isPropertyAccessExpression(node);
          const named = isName && this.declarationOf(node);
          if (named) append(uses, named, node);
          return !ts.isImportDeclaration(node) && !ts.isExportDeclaration(node);
        });
      }
    }
    return this.uses.get(declaration) ?? [];
  }

  /** The values that a module exports, or the namespace that `location` names. */
  exportsOf(location: ts.Node): [name: string, declaration: ts.Declaration][] {
    const module = this.symbolOf(location);
    return (module ? this.checker.getExportsOfModule(module) : []).flatMap((symbol) => {
      const declaration = valueDeclarationOf(this.withoutAlias(symbol));
      return declaration ? [[symbol.name, declaration]] : [];
    });
  }

  /**
   * The declaration of a variable, function, class or enum that `expression` names, directly or as
   * `namespace.name`. Unlike `declarationOf`, this needs no type checking.
   */
  named(expression: ts.Expression): ts.Declaration | undefined {
    const node = unwrap(expression);
    if (ts.isIdentifier(node)) return this.declarationOf(node);
    if (!ts.isPropertyAccessExpression(node)) return undefined;
    const owner = this.named(node.expression);
    const isNamespace =
      owner &&
      (ts.isSourceFile(owner) ||
        ts.isEnumDeclaration(owner) ||
        (ts.isModuleDeclaration(owner) && !owner.getSourceFile().isDeclarationFile));
    return isNamespace ? this.declarationOf(node.name) : undefined;
  }

  /** Whether `declaration` is `name` in the library's `file`, or in the file bound in its place. */
  isLibraryItem(declaration: ts.Node | undefined, file: string, name: string): boolean {
    if (!declaration || ts.isSourceFile(declaration) || nameOf(declaration) !== name) return false;
    const { fileName } = declaration.getSourceFile();
    return fileName === libraryFileName(file) || fileName === this.boundFileName(file);
  }

  isCallOf(node: ts.Node, file: string, name: string): boolean {
    return ts.isCallExpression(node) && this.isLibraryItem(this.named(node.expression), file, name);
  }

  libraryItem(file: string, name: string): ts.Declaration {
    const source = this.loaded.program.getSourceFile(this.boundFileName(file));
    const module = source && this.checker.getSymbolAtLocation(source);
    const symbol = module && this.checker.tryGetMemberInModuleExports(name, module);
    const declaration = symbol && this.withoutAlias(symbol).valueDeclaration;
    if (!declaration) throw new Error(`${file} does not export ${name}`);
    return declaration;
  }

  private boundFileName(file: string): string {
    return libraryFileName(this.bindings[file] ?? file);
  }

  /** The name of the language's own global that `expression` is, such as `Math`. */
  builtInName(expression: ts.Expression): string | undefined {
    const node = unwrap(expression);
    if (!ts.isIdentifier(node)) return undefined;
    const declaration = this.declarationOf(node);
    return declaration && !this.isBuiltIn(declaration) ? undefined : this.globalName(node);
  }

  /** The name of the global that `expression` is, whoever declares it. */
  globalName(expression: ts.Expression): string | undefined {
    const node = unwrap(expression);
    if (!ts.isIdentifier(node)) return undefined;
    const declaration = this.declarationOf(node);
    if (declaration && !isAmbient(declaration)) return undefined;
    return (this.ownSymbolOf(node)?.flags ?? 0) & ts.SymbolFlags.Alias ? undefined : node.text;
  }

  /** Whether `declaration` is the language's own. */
  isBuiltIn(declaration: ts.Node | undefined): boolean {
    return (
      !!declaration && this.loaded.program.isSourceFileDefaultLibrary(declaration.getSourceFile())
    );
  }

  /** `max`, for the callee `Math.max`, or for a constant that was taken from there. */
  mathMember(expression: ts.Expression): string | undefined {
    const node = unwrap(expression);
    if (ts.isPropertyAccessExpression(node))
      return this.builtInName(node.expression) === "Math" ? node.name.text : undefined;
    const alias = ts.isIdentifier(node) ? this.declarationOf(node) : undefined;
    if (!alias || !isConst(alias)) return undefined;
    if (ts.isBindingElement(alias)) {
      const source = alias.parent.parent.initializer;
      const isTaken = source && this.builtInName(source) === "Math" && !alias.dotDotDotToken;
      return isTaken && ts.isVariableDeclaration(alias.parent.parent) ? keyOf(alias) : undefined;
    }
    const value = ts.isVariableDeclaration(alias) && alias.initializer && unwrap(alias.initializer);
    return value && ts.isPropertyAccessExpression(value) ? this.mathMember(value) : undefined;
  }
}
