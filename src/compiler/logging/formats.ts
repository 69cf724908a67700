// Turns the arguments of a log call into a printf format and the values to send.

import ts from "typescript";
import { MAX_ARGUMENTS } from "../../core/message.ts";
import { argumentKinds, parseFormat, type ArgumentKind } from "../../formats/tokens/format.ts";
import { isObject, type Constant, type Constants } from "../constants/constants.ts";
import { SourceError } from "../problems.ts";
import type { Project } from "../project.ts";
import { operatorOf, unwrap } from "../syntax.ts";
import { ConsolePieces, type Knowledge } from "./console-pieces.ts";
import { STATUS_DOMAIN } from "./token-table.ts";

export interface MessageArgument {
  readonly kind: ArgumentKind;
  readonly expression: ts.Expression;
  /** An object in a template, whose text could change while later arguments are evaluated. */
  readonly isMutable?: boolean;
}

export interface Format {
  readonly text: string;
  readonly args: readonly MessageArgument[];
}

export const STATUS_SPECIFIER = `\${${STATUS_DOMAIN}}#%08x`;

const { Any, BigIntLike, BooleanLike, EnumLike, Never, NumberLike, StringLike } = ts.TypeFlags;
const ACCEPTED: Record<ArgumentKind, { flags: ts.TypeFlags; name: string }> = {
  int32: { flags: NumberLike | BooleanLike, name: "a number" },
  int64: { flags: NumberLike | BigIntLike | BooleanLike, name: "a number or a bigint" },
  float: { flags: NumberLike, name: "a number" },
  string: { flags: StringLike, name: "a string" },
};
const PRIMITIVE = NumberLike | BigIntLike | BooleanLike | StringLike;
const SIGNED_OPERATORS = new Set(["&", "|", "^", "<<", ">>"]);

export class Formats implements Knowledge {
  constructor(
    private readonly project: Project,
    private readonly constants: Constants,
  ) {}

  /** @param given the format, then its arguments. */
  read(call: ts.CallExpression, given: readonly ts.Expression[], allowsTemplate: boolean): Format {
    const [first, ...args] = given;
    const spread = given.find(ts.isSpreadElement);
    if (spread) throw new SourceError(spread, "the arguments of a format cannot be spread");
    if (!first) throw new SourceError(call, "this call needs a format");

    const literal = unwrap(first);
    const isTemplate = allowsTemplate && ts.isTemplateLiteral(literal) && args.length === 0;
    const format = isTemplate ? this.template(literal) : this.printf(call, first, args);
    if (format.args.length > MAX_ARGUMENTS) {
      throw new SourceError(call, `a message takes ${MAX_ARGUMENTS} values at most; split it`);
    }
    return format;
  }

  /** A call of the console as native code can make it: with no value that needs to be inspected. */
  ofConsole(call: ts.CallExpression): Format | undefined {
    let text = "";
    const args: MessageArgument[] = [];
    const pieces = new ConsolePieces(this).of(call.arguments);
    for (const piece of pieces ?? []) {
      if (typeof piece === "string") {
        text += piece.replaceAll("%", "%%");
        continue;
      }
      if (piece.call && !piece.call.startsWith("$console__plain")) return undefined;
      const [specifier, kind] = this.specifierFor(piece.expression);
      text += specifier;
      args.push({ kind, expression: piece.expression });
    }
    return pieces && args.length <= MAX_ARGUMENTS ? { text, args } : undefined;
  }

  primitiveOf(expression: ts.Expression): Constant | undefined {
    const constant = this.constants.of(expression);
    return isObject(constant?.value) ? undefined : constant;
  }

  typeOf(expression: ts.Expression): ReturnType<Knowledge["typeOf"]> {
    if (this.hasType(expression, NumberLike)) return "number";
    const short = NumberLike | BooleanLike | ts.TypeFlags.Null | ts.TypeFlags.Undefined;
    if (this.hasType(expression, short)) return "short";
    return this.hasType(expression, short | PRIMITIVE) ? "string" : undefined;
  }

  mayBeString(expression: ts.Expression): boolean {
    const { checker } = this.project;
    return this.typesOf(expression).some(
      (type) =>
        type.flags & StringLike ||
        type.isIntersection() ||
        checker.isTypeAssignableTo(checker.getStringType(), type),
    );
  }

  private printf(call: ts.Node, format: ts.Expression, values: ts.Expression[]): Format {
    const source = this.constants.of(format)?.value;
    if (typeof source !== "string") {
      throw new SourceError(
        format,
        'the format must be known at build time; pass what varies as an argument, as in ("%s", text)',
      );
    }
    let text = "";
    const args: MessageArgument[] = [];
    for (const part of parseFormat(source)) {
      if (typeof part === "string") {
        text += part;
        continue;
      }
      if (part.problem) throw new SourceError(format, `${part.text}: ${part.problem}`);
      const status = part.text === "%s" && this.statusIn(values[args.length]);
      text += status ? STATUS_SPECIFIER : part.text;
      if (status) args.push({ kind: "int32", expression: status });
      for (const kind of status ? [] : argumentKinds(part)) {
        const expression = values[args.length];
        if (!expression) {
          throw new SourceError(call, `${part.text} has no argument; a percent sign is %%`);
        }
        this.checkArgument(part.text, kind, expression);
        args.push({ kind, expression });
      }
    }
    if (values.length > args.length) {
      throw new SourceError(values[args.length], "the format has no specifier for this argument");
    }
    return { text, args };
  }

  private checkArgument(specifier: string, kind: ArgumentKind, expression: ts.Expression): void {
    const { checker } = this.project;
    if (!this.hasType(expression, ACCEPTED[kind].flags | Any)) {
      const type = checker.getBaseTypeOfLiteralType(checker.getTypeAtLocation(expression));
      const actual = checker.typeToString(type);
      const advice =
        actual === "Status" ? "statusName(status)" : actual === "bigint" ? "%lld" : "a template";
      throw new SourceError(
        expression,
        `${specifier} needs ${ACCEPTED[kind].name}, but this is of type ${actual}; try ${advice}`,
      );
    }
    const value = this.constants.of(expression)?.value;
    if (typeof value !== "number" || kind === "float") return;
    if (!Number.isInteger(value)) {
      throw new SourceError(expression, `${specifier} needs an integer, not ${value}; try %f`);
    }
    if (kind === "int32" && (value < -(2 ** 31) || value >= 2 ** 32)) {
      throw new SourceError(expression, `${specifier} sends 32 bits, too few for this; try %lld`);
    }
  }

  private template(template: ts.TemplateLiteral): Format {
    const escaped = (text: string): string => text.replaceAll("%", "%%");
    if (ts.isNoSubstitutionTemplateLiteral(template)) {
      return { text: escaped(template.text), args: [] };
    }
    let text = escaped(template.head.text);
    const args: MessageArgument[] = [];
    for (const { expression, literal } of template.templateSpans) {
      const constant = this.constants.of(expression);
      const status = this.statusIn(expression);
      if (constant && !isObject(constant.value)) {
        text += escaped(String(constant.value));
      } else if (status) {
        text += STATUS_SPECIFIER;
        args.push({ kind: "int32", expression: status });
      } else {
        const [specifier, kind] = this.specifierFor(expression);
        text += specifier;
        args.push({ kind, expression, isMutable: !this.hasType(expression, PRIMITIVE) });
      }
      text += escaped(literal.text);
    }
    return { text, args };
  }

  /** No printf conversion prints every number as JavaScript does, so only integers go as numbers. */
  private specifierFor(expression: ts.Expression): [string, ArgumentKind] {
    if (!this.hasType(expression, NumberLike)) return ["%s", "string"];
    const node = unwrap(expression);
    const operator = ts.isBinaryExpression(node) ? operatorOf(node) : "";
    if (operator === ">>>") return ["%u", "int32"];
    if (SIGNED_OPERATORS.has(operator)) return ["%d", "int32"];
    return this.isIntegerEnum(expression) ? ["%lld", "int64"] : ["%s", "string"];
  }

  private isIntegerEnum(expression: ts.Expression): boolean {
    return this.typesOf(expression).every(
      (type) => type.flags & EnumLike && type.isNumberLiteral() && Number.isSafeInteger(type.value),
    );
  }

  private hasType(expression: ts.Expression, flags: ts.TypeFlags): boolean {
    const matches = (type: ts.Type): boolean =>
      type.isIntersection() ? type.types.some(matches) : (type.flags & (flags | Never)) !== 0;
    return this.typesOf(expression).every(matches);
  }

  private typesOf(expression: ts.Expression): ts.Type[] {
    const declared = this.project.checker.getTypeAtLocation(expression);
    const type = this.project.checker.getBaseConstraintOfType(declared) ?? declared;
    return type.isUnion() ? type.types : [type];
  }

  /** `status`, for the expression `statusName(status)`. */
  private statusIn(expression: ts.Expression | undefined): ts.Expression | undefined {
    const call = expression && unwrap(expression);
    const isName = call && this.project.isCallOf(call, "core/status.ts", "statusName");
    return isName ? (call as ts.CallExpression).arguments[0] : undefined;
  }
}
