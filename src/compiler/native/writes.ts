// Where the user's code changes or freezes properties, found by their names.

import ts from "typescript";
import { append } from "../lists.ts";
import type { Project } from "../project.ts";
import { isMemberAccess, isWritten, unwrap, walk } from "../syntax.ts";

export interface Write {
  readonly node: ts.Node;
  /** The object that is changed. */
  readonly target: ts.Expression;
}

const CHANGERS = new Set(["assign", "defineProperty", "defineProperties", "set"]);

export class Writes {
  /** Whether `Object.freeze` may be given an instance of a class. */
  freezesInstances = false;

  private readonly named = new Map<string, Write[]>();
  /** Those whose key is computed. */
  private readonly unnamed: Write[] = [];

  constructor(private readonly project: Project) {
    for (const file of project.userFiles) walk(file, (node) => this.note(node));
  }

  private note(node: ts.Node): void {
    if (!isMemberAccess(node)) return;
    const key = ts.isPropertyAccessExpression(node) ? node.name : unwrap(node.argumentExpression);
    const isNamed = ts.isPropertyAccessExpression(node) || ts.isStringLiteralLike(key);
    const name = isNamed ? (key as ts.Identifier).text : undefined;
    if (isWritten(node)) return this.add(name, { node, target: node.expression });

    const owner = this.project.builtInName(node.expression);
    if (owner !== "Object" && owner !== "Reflect") return;
    const isCalled = ts.isCallExpression(node.parent) && node.parent.expression === node;
    const [target, second] = isCalled ? node.parent.arguments.map(unwrap) : [];
    if (name === "freeze") {
      this.freezesInstances ||=
        !target || !(ts.isObjectLiteralExpression(target) || ts.isArrayLiteralExpression(target));
    } else if (target && CHANGERS.has(name ?? "")) {
      for (const each of keysIn(second)) this.add(each, { node, target });
    }
  }

  private add(name: string | undefined, write: Write): void {
    if (name === undefined) this.unnamed.push(write);
    else append(this.named, name, write);
  }

  /** All that may assign a property of this name. */
  of(name: string): Write[] {
    const { checker } = this.project;
    const hasIt = ({ target }: Write): boolean =>
      !!checker.getTypeAtLocation(unwrap(target)).getProperty(name) &&
      !checker.getTypeAtLocation(unwrap(target)).getNumberIndexType();
    return [...(this.named.get(name) ?? []), ...this.unnamed.filter(hasIt)];
  }
}

/** The keys that an argument names; undefined stands for any. */
function keysIn(argument: ts.Expression | undefined): (string | undefined)[] {
  if (argument && ts.isStringLiteralLike(argument)) return [argument.text];
  if (!argument || !ts.isObjectLiteralExpression(argument)) return [undefined];
  return argument.properties.map(({ name }) => (name && "text" in name ? name.text : undefined));
}
