// Checks of the user's code that hold whether or not it ends up in the image.

import ts from "typescript";
import type { Constants } from "../constants/constants.ts";
import { evidentWrite } from "../constants/hidden-state.ts";
import { isTable } from "../constants/objects.ts";
import type { MessageCalls } from "../logging/message-calls.ts";
import { SourceError } from "../problems.ts";
import { libraryFileName } from "../program.ts";
import type { Project } from "../project.ts";
import {
  commentsBefore,
  findTag,
  functionOf,
  isConst,
  isMarkedNative,
  isMemberAccess,
  isReference,
  topLevelStatement,
  unwrap,
  walk,
  withWrappers,
} from "../syntax.ts";
import { checkDroppedPromise } from "./dropped-promise.ts";
import { checkDroppedStatus } from "./dropped-status.ts";

/** The functions that take an interrupt handler, and the method that they call if it is an object. */
const HANDLER_TAKERS = [
  {
    file: "io/interrupt-handlers.ts",
    name: "setInterruptHandler",
    position: 1,
    method: "handleInterrupt",
  },
  { file: "io/digital-io/in-interrupt.ts", name: "inInterrupt", position: 0, method: "handleEdge" },
  { file: "io/timer/periodic-timer.ts", name: "periodicTimer", position: 1, method: "handleTick" },
];

/** The globals that rewritten code uses, which a declaration would hide. */
const BUILD_NAMES =
  /^\$(state|kept|native|class|method|accessor|lock|field|ownField|table\d+|(log\d|buffer)_\w*|\w+__\w+)$/;

export class SourceChecks {
  constructor(
    private readonly project: Project,
    private readonly constants: Constants,
    private readonly messages: MessageCalls,
  ) {}

  run(): void {
    const { project } = this;
    for (const file of project.files) {
      const isLibrary = project.isLibrary(file);
      if (isLibrary && !file.text.includes("staticAssert(")) continue;
      walk(file, (node) => {
        if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return false;
        project.problems.attempt(() => this.checkAssertion(node));
        if (!isLibrary) project.problems.attempt(() => this.checkUserCode(node));
        // Build-time code may use its own variables in any way.
        return !this.constants.isComptimeCall(node);
      });
    }
  }

  private checkUserCode(node: ts.Node): void {
    checkDroppedStatus(this.project, node);
    checkDroppedPromise(this.project, node);
    this.checkNativeMark(node);
    if (ts.isIdentifier(node) && isReference(node) && BUILD_NAMES.test(node.text)) {
      throw new SourceError(node, `the build uses the name \`${node.text}\`; choose another`);
    }
    if (isReference(node) || isMemberAccess(node)) {
      this.checkLogUse(node);
      this.checkConstantWrite(node);
    }
    if (!ts.isCallExpression(node)) return;
    if (node.expression.kind === ts.SyntaxKind.ImportKeyword) {
      throw new SourceError(node, "firmware is linked at build time; use a static import");
    }
    if (this.constants.isComptimeCall(node)) this.constants.of(node);
    this.messages.of(node);
    this.checkInterruptHandler(node);
  }

  private checkAssertion(node: ts.Node): void {
    if (!this.project.isCallOf(node, "core/comptime.ts", "staticAssert")) return;
    // In a build-time function it runs with that function, on its parameters.
    const inBuildTimeCode = ts.findAncestor(node, (each) => !!findTag(each, "comptime"));
    const [condition, message] = (node as ts.CallExpression).arguments;
    if (inBuildTimeCode || this.constants.require(condition)) return;
    throw new SourceError(
      node,
      `static assertion failed: ${String(this.constants.require(message))}`,
    );
  }

  /** The build must see every call of `log`, so it cannot be handed around. */
  private checkLogUse(node: ts.Expression): void {
    const outer = withWrappers(node);
    const { parent } = outer;
    const named = this.project.named(node);
    const isLogModule =
      named && ts.isSourceFile(named) && named.fileName === libraryFileName("api/device/log.ts");
    if (isLogModule ? ts.isPropertyAccessExpression(parent) : !this.messages.logPart(node)) return;
    const isCalled = ts.isCallExpression(parent) && parent.expression === outer;
    const isAliased = ts.isVariableDeclaration(parent) && isConst(parent) && !parent.type;
    const isMember = isMemberAccess(parent) && this.messages.logPart(parent) !== undefined;
    if (!isLogModule && (isCalled || isAliased || isMember)) return;
    throw new SourceError(
      node,
      "the build replaces each log call by a token, so `log` can only be called directly; " +
        'pass a function such as `(text) => log.info("%s", text)` instead',
    );
  }

  private checkConstantWrite(node: ts.Expression): void {
    const write = this.project.named(node) && evidentWrite(node);
    if (!write || !isTable(this.constants.asMade(node)?.value)) return;
    throw new SourceError(write, `\`${node.getText()}\` is a build-time constant; change a copy`);
  }

  private checkNativeMark(node: ts.Node): void {
    if (/\/[/*] *@native\s*(\*\/\s*)?$/.test(commentsBefore(node))) {
      throw new SourceError(node, "the mark is a doc comment: write /** @native */");
    }
    if (!isMarkedNative(node)) return this.checkStrayMark(node);
    const isMethod =
      (ts.isMethodDeclaration(node) || ts.isAccessor(node)) && ts.isClassDeclaration(node.parent);
    const statement = topLevelStatement(isMethod ? node.parent : node);
    const standsAlone =
      statement &&
      (!ts.isVariableStatement(statement) || statement.declarationList.declarations.length === 1);
    if (standsAlone && (isMethod || functionOf(node) || ts.isClassDeclaration(node))) return;
    throw new SourceError(
      node,
      "@native marks a top-level function or class, or a method of such a class; " +
        "in place of a closure, write a class with its variables as fields",
    );
  }

  /** A mark that is out of place would otherwise just leave the function slow. */
  private checkStrayMark(node: ts.Node): void {
    const name = functionOf(node)?.body && (node as ts.NamedDeclaration).name;
    if (!name) return;
    const head = commentsBefore(node) + node.getSourceFile().text.slice(node.getStart(), name.end);
    if (!/\/\*\*\s*@native\s*\*\//.test(head)) return;
    throw new SourceError(
      node,
      "put /** @native */ before the whole declaration, as its last comment",
    );
  }

  private checkInterruptHandler(call: ts.CallExpression): void {
    const taker = HANDLER_TAKERS.find(({ file, name }) => this.project.isCallOf(call, file, name));
    if (!taker || !call.arguments[taker.position]) return;
    const handler = unwrap(call.arguments[taker.position]);
    const method = this.project.checker.getTypeAtLocation(handler).getProperty(taker.method);
    const declaration = method?.valueDeclaration ?? this.project.named(handler);
    const isInline = ts.isArrowFunction(handler) || ts.isFunctionExpression(handler);
    const isInterpreted =
      declaration && functionOf(declaration)?.body && !isMarkedNative(declaration);
    if (!isInline && !isInterpreted) return;
    throw new SourceError(
      handler,
      "an interrupt handler cannot enter the engine; pass a top-level function marked @native",
    );
  }
}
