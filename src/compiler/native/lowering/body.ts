// The C statements of one function as they are produced, and its variables.

import ts from "typescript";
import { SourceError } from "../../problems.ts";
import { isAssignment, isIncrement, lineOf, unwrap, walk } from "../../syntax.ts";
import { bare, indent, Names, placeComment } from "../c-text.ts";
import { simpleType } from "../c-types.ts";
import { Cell } from "../cells.ts";
import type { Lowered, NativeFunction } from "../functions.ts";
import { cType, integer, type Range } from "../integers.ts";
import type { Model } from "../model.ts";
import type { Operation } from "./arithmetic.ts";
import { boolean, type Value } from "./values.ts";

/** A variable in C, or a name for a value that never changes. */
export type Local =
  | {
      readonly name: string;
      readonly cell: Cell;
      /** A `const` keeps the range of its value. */
      readonly range?: Range;
      /** It holds a record that nothing else refers to, whose members can therefore be assigned. */
      readonly ownsRecord?: boolean;
    }
  | { readonly value: Value };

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
  readonly found: Lowered;
  /** Declarations for the top of the function. */
  readonly prologue: string[] = [];
  /** Arguments that had to be evaluated before anything else is asked of their receiver. */
  readonly evaluated = new Map<ts.Node, Value>();
  self: Value | undefined;
  /** Tells apart the copies of code that is inlined, or lowered twice. */
  context = "";
  /** The functions that are being inlined, outermost first. */
  readonly inlined: ts.Node[] = [];

  private lines: string[] = [];
  private hazards: Hazards = { assigned: new Set(), hasEffects: false };
  private hasClosures = false;

  constructor(
    readonly model: Model,
    readonly fn: NativeFunction,
  ) {
    this.found = fn.lowered;
    this.self = fn.owner && { kind: "object", code: "self", ancestry: [fn.owner] };
  }

  emit(...lines: string[]): void {
    this.lines.push(...lines);
  }

  /** Lowers one of the function's top-level statements, and notes how far that has got. */
  step(lower: () => void): void {
    const line = this.lines.length;
    lower();
    const { hasEffects, mayOverflow, callees, steps } = this.found;
    const isLoop = this.lines.slice(line).some((each) => /^\s*(for|while) \(/.test(each));
    steps.push({ line, isLoop, hasEffects, mayOverflow, callees: [...callees.keys()] });
  }

  /** Says where the lines that follow come from, for crash reports and profiles. */
  markPlace(node: ts.Node): void {
    this.emit(placeComment(this.model.project.portablePath(node), lineOf(node)));
  }

  emitBlock(head: string, lines: readonly string[]): void {
    this.emit(head ? `${head} {` : "{", ...indent(lines), "}");
  }

  emitBranch(condition: string, whenTrue: readonly string[], whenFalse: readonly string[]): void {
    this.emitBlock(`if (${bare(condition)})`, whenTrue);
    if (whenFalse.length === 0) return;
    this.lines.splice(-1, 1, "} else {", ...indent(whenFalse), "}");
  }

  /** @returns the name of a new constant. */
  declare(type: string, wish: string, code: string): string {
    const name = this.names.local(/^\w+$/.test(wish) ? wish : "value");
    this.emit(`${type} const ${name} = ${bare(code)};`);
    return name;
  }

  require(condition: string, failure: string, node: ts.Node): void {
    if (condition === "true") return;
    this.emit(`PL_REQUIRE(${bare(condition)}, ${failure} | ${this.model.site(node)});`);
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

  /** Runs `lower` for one of several copies of the same source, each with variables of its own. */
  inCopy<Result>(label: string, lower: () => Result): Result {
    const { context, self } = this;
    this.context += ` ${label}`;
    try {
      return lower();
    } finally {
      this.context = context;
      this.self = self;
    }
  }

  /** The cell that `node` has in every pass. */
  cell(node: ts.Node, role: string = "", make: () => Cell = () => new Cell()): Cell {
    const cells = this.fn.cells.get(node) ?? new Map<string, Cell>();
    const cell = cells.get(role + this.context) ?? make();
    this.fn.cells.set(node, cells.set(role + this.context, cell));
    return cell;
  }

  warn(node: ts.Node, what: string): void {
    this.found.warnings.push(new SourceError(node, `${what}, so native code throws here`));
  }

  /** Notes a use of the engine's heap, which may be in any state during an interrupt. */
  usesEngine(node: ts.Node, what: string): void {
    this.found.engineUses.push(new SourceError(node, `an interrupt handler cannot ${what}`));
  }

  /** As `usesEngine`, for what also takes memory. */
  allocates(node: ts.Node, what: string): void {
    this.usesEngine(node, what);
    this.found.allocates = true;
  }

  /** Sees that a collection up to here finds the bytes of an array or a string. */
  keepAlive(value: Value): void {
    const hasBytes =
      value.kind === "array" ||
      value.kind === "view" ||
      (value.kind === "text" && value.literal === undefined && !value.choice);
    if (hasBytes && this.fn.mayCollect && /^[\w.]+$/.test(value.code))
      this.emit(`PL_KEEP(${value.code});`);
  }

  /** From now on a call may assign this function's variables. */
  noteClosure(): void {
    this.hasClosures = true;
  }

  /** Lowers an expression that is not part of another. */
  whole<Result>(expression: ts.Expression, lower: () => Result): Result {
    const { project, classes } = this.model;
    const root = unwrap(expression);
    const assigned = new Set<ts.Node | undefined>();
    let hasEffects = false;
    walk(root, (node) => {
      if (node === root) return;
      for (const target of targetsOf(node)) {
        assigned.add(project.named(target));
        hasEffects ||= !ts.isIdentifier(unwrap(target));
      }
      hasEffects ||= ts.isCallExpression(node) && !project.mathMember(node.expression);
      hasEffects ||=
        ts.isNewExpression(node) || ts.isDeleteExpression(node) || ts.isSpreadAssignment(node);
      hasEffects ||=
        ts.isPropertyAccessExpression(node) && classes.accessorNames.has(node.name.text);
    });
    // A callback runs while the call's own receiver and arguments are still needed.
    hasEffects ||= ts.isCallOrNewExpression(root) && (this.hasClosures || this.found.allocates);
    const outer = this.hazards;
    this.hazards = { assigned, hasEffects };
    try {
      return lower();
    } finally {
      this.hazards = outer;
    }
  }

  readLocal(declaration: ts.Node, value: Value): Value {
    const { assigned, hasEffects } = this.hazards;
    const mayChange = assigned.has(declaration) || (hasEffects && this.hasClosures);
    return mayChange ? this.copy(value, value.code) : value;
  }

  readElement<Kind extends Value>(value: Kind): Kind {
    return this.hazards.hasEffects ? this.copy(value, "element") : value;
  }

  /** Evaluates `value` now, into variables of its own. */
  copy<Kind extends Value>(value: Kind, wish: string = "value"): Kind {
    const copied = this.copyContent(value, wish);
    const { absent, nothing, blurredIn } = value;
    const isFixed = !absent || absent === "true";
    return {
      ...copied,
      nothing,
      blurredIn,
      absent: isFixed ? absent : this.declare("bool", "absent", absent),
    } as Kind;
  }

  private copyContent(value: Value, wish: string): Value {
    const part = (type: string, code: string | undefined): string | undefined =>
      code && (/^\d+$/.test(code) ? code : this.declare(type, wish, code));
    switch (value.kind) {
      case "void":
      case "never":
      case "function":
        return value;
      case "integer": {
        // Its double is in a variable already, and may yet be all that is wanted.
        if (value.asDouble) return value;
        const name = this.declare(cType(value), wish, value.code);
        return integer(name, value, {
          width: value.width,
          negativeZero: part("bool", value.negativeZero),
        });
      }
      case "float": {
        if (value.literal !== undefined) return value;
        const single = part("float", value.single);
        const code = single ? `(double)${single}` : this.declare("double", wish, value.code);
        return { kind: "float", code, single, rounded: part("float", value.rounded) };
      }
      case "record": {
        const members = [...value.members].map(
          ([key, each]) => [key, this.copy(each, key)] as const,
        );
        return {
          ...value,
          code: part("uint16_t", value.code) as string,
          members: new Map(members),
        };
      }
      case "text": {
        if (value.literal !== undefined) return value;
        const choice = value.choice && {
          ...value.choice,
          index: part("uint8_t", value.choice.index) as string,
        };
        const unit = part("int32_t", value.unit);
        return { ...value, code: this.declare("pl_text", wish, value.code), choice, unit };
      }
      case "boolean":
        return boolean(
          /^(true|false)$/.test(value.code) ? value.code : this.declare("bool", wish, value.code),
        );
      default:
        return { ...value, code: this.declare(simpleType(value), wish, value.code) };
    }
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
}
