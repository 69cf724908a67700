// Finds the interpreted code that can run, rewriting it on the way. All else is left out.

import ts from "typescript";
import type { Constants } from "../constants/constants.ts";
import { itemsOf, objectsIn } from "../constants/objects.ts";
import { append } from "../lists.ts";
import type { MessageCalls } from "../logging/message-calls.ts";
import type { Project } from "../project.ts";
import {
  functionOf,
  hasModifier,
  isMarkedNative,
  findTag,
  isReference,
  isTypeOnly,
  nameOf,
  topLevelStatement,
  unwrap,
  walk,
} from "../syntax.ts";
import { hasSideEffects } from "./effects.ts";
import type { ExpressionRewriter } from "./expressions.ts";

/** Methods that the engine or the bridge calls by name. */
const IMPLICIT_NAMES = ["toString", "valueOf", "toJSON", "then", "next", "return", "throw"];

export function isNative(declaration: ts.Node): boolean {
  const isCode = !!functionOf(declaration) || ts.isAccessor(declaration);
  return isCode && (isMarkedNative(declaration) || isIntrinsic(declaration));
}

export function isIntrinsic(declaration: ts.Node): boolean {
  return findTag(declaration, "intrinsic") !== undefined;
}

/** Whether declaring the class runs any code. */
function runsCode(project: Project, declaration: ts.ClassDeclaration): boolean {
  let found = false;
  walk(declaration, (node) => {
    const isEvaluated = ts.isHeritageClause(node) || ts.isComputedPropertyName(node);
    found ||=
      ts.isDecorator(node) ||
      ts.isClassStaticBlockDeclaration(node) ||
      (ts.isPropertyDeclaration(node) && hasModifier(node, ts.SyntaxKind.StaticKeyword)) ||
      (ts.isExpressionWithTypeArguments(node) && !project.named(node.expression)) ||
      (isEvaluated && hasSideEffects(node));
    return !ts.isBlock(node);
  });
  return found;
}

export class LiveCode {
  readonly statements = new Set<ts.Statement>();
  /** Methods of the library's classes whose name nothing mentions. */
  readonly unusedMethods = new Map<string, ts.MethodDeclaration[]>();
  /** Every property name and string that live code mentions. */
  readonly names = new Set<string>(IMPLICIT_NAMES);
  /** Native functions and methods that interpreted code can call. */
  readonly boundNatives = new Set<ts.Declaration>();
  /** Where live code names each top-level declaration. */
  readonly references = new Map<ts.Declaration, ts.Expression[]>();
  /** For what a module exports: a place where live code uses that module as an object. */
  readonly exposures = new Map<ts.Declaration, ts.Node | undefined>();
  readonly privateNames: ts.PrivateIdentifier[] = [];

  private readonly pending: ts.Node[] = [];
  private readonly interpreted = new Set<ts.Node>();

  constructor(
    private readonly project: Project,
    private readonly constants: Constants,
    private readonly messages: MessageCalls,
    private readonly rewriter: ExpressionRewriter,
    private readonly compilesNative: boolean,
  ) {}

  /** Starts from every statement that does something when its module runs. */
  keepEffects(): void {
    this.enqueueNeeds();
    for (const file of this.project.files) {
      for (const statement of file.statements) {
        if (this.project.problems.attempt(() => this.hasEffect(statement))) this.keep(statement);
      }
    }
  }

  /** For an entry that unseen code imports, which may call any method. Call this first. */
  keepEntryExports(): void {
    const { project } = this;
    const entry = project.loaded.program.getSourceFile(project.roots.at(-1) as string);
    if (entry) this.keepExports(entry);
    project.hasOpaqueModules ||= this.pending.length + this.boundNatives.size > 0;
    this.visitPending();
  }

  /** Keeps a top-level declaration and all that it needs. */
  keep(declaration: ts.Node): void {
    this.enqueue(declaration);
    this.visitPending();
  }

  keepMethodsNamed(names: Iterable<string>): void {
    for (const name of names) this.mention(name);
    this.visitPending();
  }

  private visitPending(): void {
    for (let node; (node = this.pending.pop());) this.visit(node);
  }

  /** Has a function run interpreted after all, in spite of its mark. */
  interpret(declaration: ts.Declaration): void {
    this.interpreted.add(declaration);
    this.boundNatives.delete(declaration);
    if (ts.isClassElement(declaration)) this.keepMethod(declaration);
    this.keep(declaration);
  }

  private runsNatively(declaration: ts.Node): boolean {
    return this.compilesNative && isNative(declaration) && !this.interpreted.has(declaration);
  }

  private enqueue(declaration: ts.Node): void {
    if (this.runsNatively(declaration)) {
      this.boundNatives.add(declaration as ts.Declaration);
      return;
    }
    const statement = topLevelStatement(declaration);
    if (!statement || this.statements.has(statement)) return;
    if (statement.getSourceFile().isDeclarationFile) return;
    this.statements.add(statement);
    this.pending.push(statement);
  }

  private enqueueNeeds(): void {
    for (const { declaration, use } of this.rewriter.needs.splice(0)) {
      if (use) append(this.references, declaration, use as ts.Expression);
      this.enqueue(declaration);
    }
  }

  private hasEffect(statement: ts.Statement): boolean {
    if (isTypeOnly(statement) || ts.isFunctionDeclaration(statement)) return false;
    if (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)) return false;
    const isDeclaration = ts.isClassDeclaration(statement) || ts.isVariableStatement(statement);
    if (isDeclaration && this.project.isLibrary(statement)) return false;
    if (ts.isClassDeclaration(statement)) return runsCode(this.project, statement);
    if (!ts.isVariableStatement(statement)) return true;
    const { declarations, flags } = statement.declarationList;
    // A `var` may be declared again, which assigns to it.
    if ((flags & ts.NodeFlags.BlockScoped) === 0) return true;
    return declarations.some(
      ({ name, initializer }) =>
        hasSideEffects(name) || (initializer && !this.isInert(unwrap(initializer))),
    );
  }

  private isInert(value: ts.Expression): boolean {
    if (ts.isArrowFunction(value) || ts.isFunctionExpression(value)) return true;
    return this.constants.of(value) !== undefined || this.messages.logPart(value) !== undefined;
  }

  private visit(node: ts.Node): void {
    if (isTypeOnly(node)) return;
    if (ts.isMethodDeclaration(node) && ts.isClassLike(node.parent)) return this.offerMethod(node);
    if (ts.isAccessor(node) && this.runsNatively(node)) return this.keepMethod(node);

    const kept = this.project.problems.attempt(() => this.rewriter.rewrite(node) ?? "unchanged");
    this.enqueueNeeds();
    if (kept !== "unchanged") return kept && this.visitRewritten(node, kept);
    if (ts.isElementAccessExpression(node) && !this.project.isLibrary(node)) this.mentionKeys(node);

    // A namespace adds to the function or class of its name.
    if (ts.isModuleDeclaration(node)) this.enqueue(this.project.declarationOf(node.name) ?? node);
    if (ts.isPrivateIdentifier(node)) this.privateNames.push(node);
    const isMemberName = ts.isMemberName(node) && !ts.isClassElement(node.parent);
    if (isMemberName || ts.isStringLiteralLike(node)) this.mention(node.text);
    const canName = isReference(node) || ts.isPropertyAccessExpression(node);
    const declaration = canName && this.project.named(node);
    if (declaration && !ts.isEnumMember(declaration)) this.refer(node, declaration);
    else ts.forEachChild(node, (child) => this.visit(child));
  }

  private visitRewritten(node: ts.Node, kept: readonly ts.Node[]): void {
    // The name of a method may have been put together at build time.
    const value = kept.length === 0 && this.constants.asMade(node as ts.Expression)?.value;
    for (const part of [value, ...[...objectsIn(value)].flatMap(itemsOf)]) {
      if (typeof part === "string") this.mention(part);
    }
    for (const child of kept) this.visit(child);
  }

  /** `driver[name]` can be any member that the type of `name` allows. */
  private mentionKeys({ expression, argumentExpression }: ts.ElementAccessExpression): void {
    const { checker } = this.project;
    const key = checker.getTypeAtLocation(argumentExpression);
    const keys = key.isUnion() ? key.types : [key];
    if (keys.every(({ flags }) => flags & (ts.TypeFlags.NumberLike | ts.TypeFlags.ESSymbolLike)))
      return;
    const names = keys.flatMap((each) => (each.isStringLiteral() ? [each.value] : []));
    for (const { name, valueDeclaration } of checker
      .getTypeAtLocation(unwrap(expression))
      .getProperties()) {
      const isAllowed = names.length < keys.length || names.includes(name);
      if (isAllowed && valueDeclaration && this.project.isLibrary(valueDeclaration))
        this.mention(name);
    }
  }

  private refer(node: ts.Expression, declaration: ts.Declaration): void {
    if (ts.isSourceFile(declaration)) return this.keepExports(declaration, node);
    if (!topLevelStatement(declaration)) return;
    append(this.references, declaration, node);
    this.enqueue(declaration);
  }

  private keepExports(file: ts.SourceFile, use?: ts.Node): void {
    for (const [, declaration] of this.project.exportsOf(file)) {
      if (this.exposures.has(declaration)) continue;
      this.exposures.set(declaration, use);
      if (ts.isSourceFile(declaration)) this.keepExports(declaration, use);
      else this.enqueue(declaration);
    }
  }

  private offerMethod(method: ts.MethodDeclaration): void {
    const name = nameOf(method);
    const mayBeCalled =
      this.names.has(name) ||
      ts.isComputedPropertyName(method.name) ||
      !this.project.isLibrary(method) ||
      this.project.hasOpaqueModules;
    if (mayBeCalled) return this.keepMethod(method);
    append(this.unusedMethods, name, method);
  }

  private keepMethod(method: ts.ClassElement): void {
    const isBound = this.runsNatively(method);
    if (isBound) this.boundNatives.add(method);
    ts.forEachChild(method, (child) => {
      if (!isBound || ts.isDecorator(child)) this.pending.push(child);
    });
  }

  private mention(name: string): void {
    this.names.add(name);
    const methods = this.unusedMethods.get(name) ?? [];
    this.unusedMethods.delete(name);
    for (const method of methods) this.keepMethod(method);
  }
}
