// Rewrites of interpreted code: constants are folded and messages tokenized.

import ts from "typescript";
import { isObject, type Constants } from "../constants/constants.ts";
import type { Table } from "../constants/literal.ts";
import { ProvidedGlobals, type Need } from "../globals/provided.ts";
import { ConsoleCalls, onlySideEffects, type Replacement } from "../logging/console-calls.ts";
import type { Encoder } from "../logging/encoders.ts";
import type { MessageCall, MessageCalls } from "../logging/message-calls.ts";
import type { Project } from "../project.ts";
import { lowestBit } from "../../io/register.ts";
import { findTag, isMemberAccess, isReference, isShorthand, walk } from "../syntax.ts";
import type { Edits } from "./edits.ts";
import { hasSideEffects } from "./effects.ts";
import { Results, tableGlobal } from "./results.ts";

export { hasSideEffects, tableGlobal };

/** A parenthesis in place of `node`, which at a statement's start must not continue the line before. */
function opening(node: ts.Node): string {
  const statement = ts.findAncestor(node, ts.isStatement);
  return statement?.getStart() === node.getStart() ? "void 0, (" : "(";
}

export class ExpressionRewriter {
  /** The message encoders that the rewritten code names as globals. */
  readonly encoders = new Map<string, Encoder>();
  /** The declarations that the rewritten code needs and does not name. */
  readonly needs: Need[] = [];
  readonly globals: ProvidedGlobals;
  private readonly results: Results;
  private readonly consoleCalls: ConsoleCalls;

  constructor(
    private readonly project: Project,
    private readonly constants: Constants,
    private readonly messages: MessageCalls,
    private readonly edits: Edits,
  ) {
    this.results = new Results(project, constants, edits, this.needs);
    this.globals = new ProvidedGlobals(project, edits, this.needs);
    this.consoleCalls = new ConsoleCalls(messages, messages.formats);
  }

  get tables(): readonly Table[] {
    return this.results.tables;
  }

  /** @returns the parts of `node` that remain, or undefined if it is left as it is. */
  rewrite(node: ts.Node): readonly ts.Node[] | undefined {
    if (ts.isIfStatement(node)) return this.pruneBranch(node);
    if (this.fold(node)) return [];
    this.globals.notice(node);
    if (!ts.isCallExpression(node)) return undefined;

    const level = this.messages.consoleLevel(node);
    if (level) {
      const enter = (text: string): number => this.messages.tokens.add(node, text);
      return this.apply(node, this.consoleCalls.replace(node, level, enter));
    }
    const message = this.messages.of(node);
    if (message) return message.isDropped ? this.drop(node, message) : this.send(node, message);
    const token = this.messages.stringToken(node);
    if (token !== undefined) return this.replace(node, `${opening(node)}${token})`);
    if (this.project.isCallOf(node, "core/comptime.ts", "staticAssert")) {
      // In a build-time function it checks parameters, and this copy is for calls at run time.
      const isUnchecked =
        !this.project.isLibrary(node) &&
        ts.findAncestor(node, (each) => !!findTag(each, "comptime"));
      return isUnchecked ? undefined : this.replace(node, "void (0)");
    }
    return this.foldField(node);
  }

  private replace(node: ts.Node, text: string): [] {
    this.edits.replace(node, text);
    return [];
  }

  private fold(node: ts.Node): boolean {
    const isName = isReference(node) && !isShorthand(node);
    const isComputed =
      isMemberAccess(node) ||
      ts.isCallExpression(node) ||
      ts.isBinaryExpression(node) ||
      ts.isConditionalExpression(node) ||
      ts.isTemplateExpression(node);
    if ((!isName && !isComputed) || ts.isTaggedTemplateExpression(node.parent)) return false;
    const constant = this.constants.asMade(node as ts.Expression);
    if (!constant) return false;

    // An object must stay one object, and a named string is stored once.
    const { value } = constant;
    if (!ts.isCallExpression(node) && isObject(value)) return false;
    if (isName && (typeof value === "string" || value === undefined)) return false;
    const text = this.results.sourceOf(node as ts.Expression, value);
    if (text !== undefined) this.edits.replace(node, `${opening(node)}${text})`);
    return text !== undefined;
  }

  private pruneBranch(node: ts.IfStatement): ts.Node[] | undefined {
    const condition = this.constants.of(node.expression);
    const { thenStatement, elseStatement } = node;
    const dead = condition && (condition.value ? elseStatement : thenStatement);
    // A `var` declares its name even where it never runs.
    if (!dead || /\bvar\b/.test(dead.getText())) return undefined;
    this.edits.replace(dead, "{}");
    const live = dead === thenStatement ? elseStatement : thenStatement;
    return live ? [node.expression, live] : [node.expression];
  }

  private send(call: ts.CallExpression, message: MessageCall): ts.Node[] {
    const { encoder, buffer } = message;
    this.encoders.set(encoder.name, encoder);
    const kept = [...(buffer ? [buffer] : []), ...message.args.map((each) => each.expression)];
    const slots: string[] = message.args.map(({ isMutable }) => (isMutable ? "`${\0}`" : "(\0)"));
    // Signed, because XS holds larger numbers as doubles.
    slots.unshift(...(buffer ? ["\0"] : []), String(this.messages.tokenOf(call, message) | 0));
    this.edits.replaceAround(call, kept, `$${encoder.name}(${slots.join(", ")})`.split("\0"));
    return kept;
  }

  private drop(call: ts.CallExpression, message: MessageCall): readonly ts.Node[] {
    const kept = message.args
      .map((each) => each.expression)
      .filter((each) => hasSideEffects(each) || this.runsGetter(each));
    return this.apply(call, onlySideEffects(kept));
  }

  private apply(call: ts.Node, { kept, texts, encoder, helpers }: Replacement): readonly ts.Node[] {
    if (encoder) this.encoders.set(encoder.name, encoder);
    for (const helper of helpers) this.globals.install(helper, call);
    this.edits.replaceAround(call, kept, texts);
    return kept;
  }

  private runsGetter(expression: ts.Expression): boolean {
    let found = false;
    walk(expression, (node) => {
      const member =
        isMemberAccess(node) && !this.project.isLibrary(node) && this.project.symbolOf(node);
      found ||=
        !!member &&
        !!member.declarations?.some((each) => ts.isGetAccessor(each) && hasSideEffects(each));
    });
    return found;
  }

  private foldField(call: ts.CallExpression): ts.Node[] | undefined {
    const isGet = this.project.isCallOf(call, "io/register.ts", "getField");
    if (!isGet && !this.project.isCallOf(call, "io/register.ts", "toField")) return undefined;
    const [value, field] = call.arguments;
    const mask = field && this.constants.of(field)?.value;
    if (typeof mask !== "number") return undefined;
    const shift = lowestBit(mask);
    const texts = isGet
      ? [`${opening(call)}((`, `) & ${mask | 0}) >>> ${shift})`]
      : [`${opening(call)}(((`, `) << ${shift}) & ${mask | 0}) >>> 0)`];
    this.edits.replaceAround(call, [value], texts);
    return [value];
  }
}
