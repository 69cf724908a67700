// The C statements of one function as they are produced, and its variables.

import ts from "typescript";
import { isAssignment, isIncrement, unwrap, walk } from "../syntax.ts";
import type { Operation } from "./arithmetic.ts";
import { bare, indent, Names } from "./c-text.ts";
import { refuse } from "./check.ts";
import { integer, narrow, type Integer, type Range } from "./integers.ts";
import type { Cell, Model, NativeFunction } from "./model.ts";
import { describeType } from "./types.ts";
import { expectInteger, markWritten, valueType, type Value } from "./values.ts";

export interface Local {
  readonly name: string;
  readonly cell: Cell;
  /** A `const` keeps the range of its value. */
  readonly range?: Range;
}

/** C leaves the order of evaluation open, so a read that an effect could overtake is copied. */
interface Hazards {
  readonly assigned: ReadonlySet<ts.Node | undefined>;
  readonly hasEffects: boolean;
}

function targetsOf(node: ts.Node): readonly ts.Expression[] {
  if (isIncrement(node)) return [node.operand];
  if (!isAssignment(node)) return [];
  return ts.isArrayLiteralExpression(node.left) ? node.left.elements : [node.left];
}

export class Body {
  readonly names = new Names();
  readonly locals = new Map<ts.Node | undefined, Local>();
  private lines: string[] = [];
  private hazards: Hazards = { assigned: new Set(), hasEffects: false };

  constructor(
    readonly model: Model,
    readonly fn: NativeFunction,
  ) {}

  emit(...lines: string[]): void {
    this.lines.push(...lines);
  }

  emitBlock(head: string, lines: readonly string[]): void {
    this.emit(head ? `${head} {` : "{", ...indent(lines), "}");
  }

  emitBranch(condition: string, whenTrue: readonly string[], whenFalse: readonly string[]): void {
    this.emitBlock(`if (${bare(condition)})`, whenTrue);
    if (whenFalse.length === 0) return;
    const [first, ...rest] = whenFalse;
    const isOneIf = first.startsWith("if (") && whenFalse.indexOf("}") === rest.length;
    if (isOneIf) this.lines.splice(-1, 1, `} else ${first}`, ...rest);
    else this.lines.splice(-1, 1, "} else {", ...indent(whenFalse), "}");
  }

  /** Runs `lower` and returns its statements instead of emitting them. */
  capture<Result>(lower: () => Result): { lines: string[]; result: Result } {
    const outer = this.lines;
    const lines: string[] = (this.lines = []);
    try {
      return { lines, result: lower() };
    } finally {
      this.lines = outer;
    }
  }

  /** Lowers an expression that is not part of another. */
  whole<Result>(expression: ts.Expression, lower: () => Result): Result {
    const root = unwrap(expression);
    const assigned = new Set<ts.Node | undefined>();
    let hasEffects = false;
    walk(root, (node) => {
      if (node === root) return;
      for (const target of targetsOf(node)) {
        assigned.add(this.model.project.named(target));
        hasEffects ||= !ts.isIdentifier(unwrap(target));
      }
      hasEffects ||= ts.isCallExpression(node) && !this.model.project.mathMember(node.expression);
    });
    const outer = this.hazards;
    this.hazards = { assigned, hasEffects };
    try {
      return lower();
    } finally {
      this.hazards = outer;
    }
  }

  readLocal(declaration: ts.Node, value: Value): Value {
    return this.hazards.assigned.has(declaration) ? this.copy(value, value.code) : value;
  }

  readElement(value: Integer): Integer {
    return this.hazards.hasEffects ? this.copy(value, "element") : value;
  }

  /** Evaluates `value` now, into a variable of its own. */
  copy<Kind extends Value>(value: Kind, wish: string = "value"): Kind {
    const name = this.names.local(/^\w+$/.test(wish) ? wish : "value");
    this.emit(`${valueType(this.model, value)} const ${name} = ${bare(value.code)};`);
    if (value.kind !== "integer") return { ...value, code: name };
    let { negativeZero } = value;
    if (negativeZero)
      negativeZero = this.copy({ kind: "boolean", code: negativeZero }, "minus").code;
    return integer(name, value, { width: value.width, negativeZero }) as Kind;
  }

  /** `value` in a form that is cheap to use twice. */
  keep<Kind extends Value>(value: Kind): Kind {
    return /^[\w-]+$/.test(bare(value.code)) ? value : this.copy(value);
  }

  operation(node: ts.Node, signMatters: boolean): Operation {
    const { model } = this;
    return {
      // Asked for only by operators that can fail, which spares the others a token.
      get site(): string {
        return model.site(node);
      },
      signMatters,
      keep: (value) => this.keep(value),
    };
  }

  /** The value of a cell that `code` reads. */
  load(cell: Cell, code: string, signMatters: boolean, range: Range = cell.range): Value {
    const { type } = cell;
    if (type.kind !== "integer") return { ...type, code, origins: [cell] };
    if (signMatters) this.model.raise(cell, "signMatters");
    const exact = integer(code, range, { width: cell.width });
    const stored = cell.holdsNegativeZero ? `pl_plain_zero(${code})` : code;
    const isSameType = valueType(this.model, exact) === cell.integerType;
    return {
      ...exact,
      code: isSameType ? stored : `(${valueType(this.model, exact)})${stored}`,
      negativeZero:
        cell.holdsNegativeZero && signMatters ? `(${code} == PL_NEGATIVE_ZERO)` : undefined,
    };
  }

  /** The code of `value` as `cell` stores it. */
  convert(node: ts.Node, value: Value, cell: Cell): string {
    const { model } = this;
    const { type } = cell;
    if (type.kind === "integer") {
      const number = expectInteger(node, value);
      model.widen(cell, number.width);
      const code = narrow(number, cell.range, model.site(node));
      if (!number.negativeZero || !cell.signMatters) return bare(code);
      model.raise(cell, "holdsNegativeZero");
      return `${number.negativeZero} ? PL_NEGATIVE_ZERO : ${code}`;
    }
    if (value.kind === "integer" && (type.kind === "float" || type.kind === "int64")) {
      return bare(value.code);
    }
    if (value.kind === "boolean" && type.kind === "text") return `${value.code} ? "true" : "false"`;
    if (value.kind === "boolean" && type.kind === "int64") return value.code;

    const fits =
      type.kind === "object"
        ? value.kind === "object" && model.classes.extends(value.class, type.class)
        : describeType(type) === describeType(value);
    if (!fits) {
      const advice = value.kind === "float" ? "log it with %f" : "make the types agree";
      refuse(node, `use a ${describeType(value)} as a ${describeType(type)}; ${advice}`);
    }
    if (type.kind === "array" && cell.isWrittenThrough) markWritten(model, node, value);
    return bare(value.code);
  }
}
