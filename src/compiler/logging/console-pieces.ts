// Takes the arguments of a call of the console apart, into constant text and values to show.

import { format } from "node:util";
import ts from "typescript";
import { operatorOf, unwrap } from "../syntax.ts";

/** What is known of expressions: much in TypeScript, little in a package's JavaScript. */
export interface Knowledge {
  primitiveOf(expression: ts.Expression): { readonly value: unknown } | undefined;
  /** Undefined if it may be an object. */
  typeOf(expression: ts.Expression): "number" | "string" | "short" | undefined;
  mayBeString(expression: ts.Expression): boolean;
}

export interface Value {
  readonly expression: ts.Expression;
  /** How the language makes text of it, in a template or a sum. `\0` stands for the value. */
  readonly coercion?: string;
  /** How the console does. */
  readonly call?: string;
  /** Whether its text is sure to take only a few bytes. */
  readonly isShort: boolean;
}

export type Piece = string | Value;

const SPECIFIER = /(%[^])/;
const CONVERSIONS = "sdifjoOc";

export class ConsolePieces {
  constructor(private readonly knowledge: Knowledge) {}

  /** Undefined if the format is known only at run time. */
  of(args: readonly ts.Expression[]): Piece[] | undefined {
    const [first, ...rest] = args;
    if (!first) return [];
    if (ts.isSpreadElement(first)) return undefined;
    const isKnown =
      this.isText(first) || this.knowledge.primitiveOf(first) || !this.knowledge.mayBeString(first);
    if (rest.length > 0 && !isKnown) return undefined;

    const pieces = this.shown(first);
    const filled = rest.length > 0 && this.isText(first) ? this.filledIn(pieces, rest) : pieces;
    return filled?.concat(
      rest.flatMap((argument) =>
        ts.isSpreadElement(argument)
          ? { expression: argument.expression, call: "$console__values(\0)", isShort: false }
          : [" ", ...this.shown(argument)],
      ),
    );
  }

  /** Takes from `values` those that the specifiers use. */
  private filledIn(pieces: Piece[], values: ts.Expression[]): Piece[] | undefined {
    const filled: Piece[] = [];
    let hasTakenValue = false;
    for (const piece of pieces.flatMap((each): Piece[] =>
      typeof each === "string" ? each.split(SPECIFIER) : [each],
    )) {
      const conversion = typeof piece === "string" && SPECIFIER.test(piece) ? piece[1] : "";
      // Values must stay in the order in which they are worked out.
      if (typeof piece !== "string" && hasTakenValue) return undefined;
      if (conversion === "" || values.length === 0 || !CONVERSIONS.includes(conversion)) {
        filled.push(conversion === "%" ? "%" : piece);
        continue;
      }
      const value = values.shift() as ts.Expression;
      if (ts.isSpreadElement(value)) return undefined;
      hasTakenValue = true;
      filled.push(...this.converted(conversion, value));
    }
    return filled;
  }

  private converted(conversion: string, expression: ts.Expression): Piece[] {
    const constant = this.knowledge.primitiveOf(expression);
    if (constant && typeof constant.value !== "bigint")
      return [format(`%${conversion}`, constant.value)];
    const type = this.knowledge.typeOf(expression);
    const isAsShown =
      conversion === "s" ? type !== undefined : conversion === "d" && type === "number";
    if (isAsShown) return this.shown(expression);
    return [
      { expression, call: `$console__converted("${conversion}", \0)`, isShort: type === "number" },
    ];
  }

  private shown(expression: ts.Expression): Piece[] {
    const constant = this.knowledge.primitiveOf(expression);
    if (constant) return [format(constant.value)];
    if (this.isText(expression)) return this.joined(expression, "");
    const type = this.knowledge.typeOf(expression);
    const call = type === undefined ? "$console__value(\0)" : "$console__plain(\0)";
    return [{ expression, call, isShort: type === "number" || type === "short" }];
  }

  /** Whether it is a string whose parts are written out: a constant, a template, or a sum with one. */
  private isText(expression: ts.Expression): boolean {
    const node = unwrap(expression);
    if (
      ts.isTemplateExpression(node) ||
      typeof this.knowledge.primitiveOf(node)?.value === "string"
    )
      return true;
    return (
      ts.isBinaryExpression(node) &&
      operatorOf(node) === "+" &&
      (this.isText(node.right) || this.isText(node.left))
    );
  }

  private joined(expression: ts.Expression, coercion: string): Piece[] {
    const node = unwrap(expression);
    const constant = this.knowledge.primitiveOf(node);
    if (constant) return [String(constant.value)];
    if (ts.isTemplateExpression(node)) {
      const spans = node.templateSpans.flatMap((span) => [
        ...this.joined(span.expression, "`${\0}`"),
        span.literal.text,
      ]);
      return [node.head.text, ...spans];
    }
    if (ts.isBinaryExpression(node) && this.isText(node)) {
      return [node.left, node.right].flatMap((side) => this.joined(side, '("" + (\0))'));
    }
    const type = this.knowledge.typeOf(expression);
    return [{ expression, coercion, isShort: type === "number" || type === "short" }];
  }
}
