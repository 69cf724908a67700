// What the user's interpreted code evidently hands to native code, so that parameters and state have
// room for it. This only spares RangeErrors: the bridge still checks every value.

import ts from "typescript";
import type { Constants } from "../constants/constants.ts";
import { append } from "../lists.ts";
import { SourceError } from "../problems.ts";
import type { Project } from "../project.ts";
import { isNative } from "../rewrite/live-code.ts";
import { isAssignment, nameOf, operatorOf, unwrap, walk } from "../syntax.ts";
import type { Cell } from "./cells.ts";
import { RANGES, widthOf } from "./integers.ts";
import type { Model } from "./model.ts";
import { markerOf } from "./types.ts";

/** A kind of value, or whatever a declaration holds or returns. */
type Source = "unsigned" | "wide" | "negative" | "negativeZero" | ts.Node;

const ROUNDS_TO_NEGATIVE_ZERO = new Set<string | undefined>(["ceil", "round", "trunc"]);

export class Inflows {
  private readonly receivers = new Map<Source, ts.Node[]>();

  constructor(
    private readonly project: Project,
    private readonly constants: Constants,
  ) {
    for (const file of project.userFiles) {
      walk(file, (node) => {
        if (isNative(node) || constants.isComptimeCall(node)) return false;
        // A fault in build-time code is reported only if that code is used.
        try {
          this.note(node);
        } catch (error) {
          if (!(error instanceof SourceError)) throw error;
        }
        return true;
      });
    }
  }

  makeRoom(model: Model): void {
    const cells = cellsOf(model);
    const holding = (test: (cell: Cell) => boolean): ts.Node[] =>
      cells.filter(([, cell]) => test(cell)).map(([node]) => node);
    const isUnsigned = (cell: Cell): boolean => cell.width === "uint32" || cell.width === "int64";
    const unsigned = this.reachedFrom(["unsigned", ...holding(isUnsigned)]);
    const negative = this.reachedFrom([
      "negative",
      ...holding(({ width }) => width.startsWith("int")),
    ]);
    const zero = this.reachedFrom(["negativeZero", ...holding((cell) => cell.holdsNegativeZero)]);
    const wide = this.reachedFrom(["wide"]);
    for (const [node, cell] of cells) {
      if (cell.type.kind !== "integer" || model.project.isLibrary(node)) continue;
      if (wide.has(node)) model.widen(cell, "int64");
      if (unsigned.has(node)) model.widen(cell, "uint32");
      if (negative.has(node) && isUnsigned(cell)) model.widen(cell, "int32");
      if (zero.has(node) && cell.use.signMatters) model.update(cell, "holdsNegativeZero", true);
    }
  }

  private reachedFrom(sources: readonly Source[]): Set<ts.Node> {
    const reached = new Set(sources.flatMap((source) => this.receivers.get(source) ?? []));
    for (const node of reached)
      for (const next of this.receivers.get(node) ?? []) reached.add(next);
    return reached;
  }

  private note(node: ts.Node): void {
    const { project } = this;
    if (ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node) || ts.isParameter(node)) {
      this.connect(node.initializer, node);
    } else if (isAssignment(node) && operatorOf(node) === "=") {
      this.connect(node.right, project.declarationOf(unwrap(node.left)));
    } else if (ts.isPropertyAssignment(node)) {
      const expected = project.checker.getContextualType(node.parent)?.getNonNullableType();
      this.connect(node.initializer, expected?.getProperty(nameOf(node))?.valueDeclaration ?? node);
    } else if (ts.isReturnStatement(node)) {
      this.connect(node.expression, ts.findAncestor(node, ts.isFunctionLike));
    } else if (ts.isArrowFunction(node) && !ts.isBlock(node.body)) {
      this.connect(node.body, node);
    } else if (ts.isCallExpression(node) || ts.isNewExpression(node)) {
      const parameters = project.checker.getResolvedSignature(node)?.declaration?.parameters;
      node.arguments?.forEach((argument, i) => this.connect(argument, parameters?.[i]));
    }
  }

  private connect(value: ts.Expression | undefined, receiver: ts.Node | undefined): void {
    if (!value || !receiver || this.project.isLibrary(receiver)) return;
    for (const source of this.sourcesOf(value)) append(this.receivers, source, receiver);
  }

  private sourcesOf(expression: ts.Expression): Source[] {
    const { project, constants } = this;
    const node = unwrap(expression);
    const constant = constants.of(node)?.value;
    if (typeof constant === "number") {
      if (Object.is(constant, -0)) return ["negativeZero"];
      if (widthOf({ min: constant, max: constant }) === "int64") return ["wide"];
      return constant < 0 ? ["negative"] : constant > RANGES.int32.max ? ["unsigned"] : [];
    }
    if (ts.isConditionalExpression(node)) {
      return [node.whenTrue, node.whenFalse].flatMap((side) => this.sourcesOf(side));
    }
    if (ts.isPrefixUnaryExpression(node)) {
      return operatorOf(node) === "-" ? ["negative", "negativeZero"] : [];
    }
    if (ts.isBinaryExpression(node)) {
      const operator = operatorOf(node);
      if (operator === ">>>") return constants.of(node.right)?.value === 0 ? ["unsigned"] : [];
      const sides = (): Source[] => [node.left, node.right].flatMap((side) => this.sourcesOf(side));
      if (operator === "+") return sides();
      const bounds =
        operator === "%" ? this.sourcesOf(node.right) : /^[-*]$/.test(operator) ? sides() : [];
      const isWide = bounds.includes("wide");
      const isSigned = ["-", "|", "^", "<<"].includes(operator);
      return [...(isWide ? ["wide" as const] : []), ...(isSigned ? ["negative" as const] : [])];
    }
    if (ts.isElementAccessExpression(node)) {
      const array = project.checker.getTypeAtLocation(node.expression).getSymbol();
      return array?.name === "Uint32Array" ? ["unsigned"] : [];
    }
    if (!ts.isCallExpression(node)) return this.heldBy(project.declarationOf(node));
    if (ROUNDS_TO_NEGATIVE_ZERO.has(project.mathMember(node.expression))) {
      return ["negative", "negativeZero"];
    }
    return this.heldBy(project.checker.getResolvedSignature(node)?.declaration);
  }

  private heldBy(
    declaration: (ts.Declaration & { readonly type?: ts.Node }) | undefined,
  ): Source[] {
    if (!declaration) return [];
    const marker = markerOf(this.project, declaration.type as ts.TypeNode | undefined);
    return marker === "Uint32" || nameOf(declaration) === "getUint32"
      ? ["unsigned"]
      : [declaration];
  }
}

/** By the declaration of each; that of a result is its function. */
function cellsOf({ states, functions }: Model): (readonly [ts.Node, Cell])[] {
  return [
    ...states.all.map(({ declaration, cell }) => [declaration, cell] as const),
    ...[...functions.reached]
      .filter(({ isSpare }) => !isSpare)
      .flatMap(({ node, parameters, result }) => [
        [node, result] as const,
        ...parameters.map((cell, i) => [node.parameters[i], cell] as const),
      ]),
  ];
}
