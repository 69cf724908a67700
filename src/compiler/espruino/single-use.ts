// A function takes about six variables for as long as it exists. One that is called from a single
// place is written there instead, so that it exists only during the call. It stays a function, and
// so keeps its frame in a crash report.

import ts from "typescript";
import { append } from "../lists.ts";
import { isReference } from "../syntax.ts";
import { isCallee, isScope, variablesOf } from "./hoisting.ts";

const { factory } = ts;

/** The engine reads through a function each time that it passes one, so long ones stay apart. */
const MOST_NODES = 80;

type Declaration = ts.FunctionDeclaration & { readonly body: ts.Block };

function descendants(root: ts.Node): ts.Node[] {
  const nodes = [root];
  for (const node of nodes) ts.forEachChild(node, (child) => void nodes.push(child));
  return nodes;
}

/** The names that `node` declares for the code within it. */
function namesBoundBy(node: ts.Node): string[] {
  if (ts.isCatchClause(node)) return [node.variableDeclaration?.name.getText() ?? ""];
  if (!isScope(node)) return [];
  const functions = descendants(node.body).filter(ts.isFunctionDeclaration);
  const named = [
    ...node.parameters,
    ...functions,
    ...(ts.isFunctionExpression(node) ? [node] : []),
  ];
  return [...named.map(({ name }) => name?.getText() ?? ""), ...variablesOf(node).keys()];
}

/** A function together with those that have been moved into it. */
interface Group {
  nodes: number;
  readonly freeNames: Set<string>;
}

class Plan {
  /** By the name that calls it. */
  readonly moves = new Map<ts.Node, Declaration>();
  private readonly references = new Map<string, ts.Identifier[]>();
  private readonly guests = new Map<ts.Node, Declaration[]>();

  constructor(private readonly script: ts.Block) {
    for (const node of descendants(script)) {
      if (isReference(node)) append(this.references, node.text, node);
    }
    if (this.references.has("eval")) return;
    const functions = script.statements.filter(ts.isFunctionDeclaration) as Declaration[];
    for (const each of functions) {
      const caller = this.onlyCallOf(each);
      const host = ts.findAncestor(caller, (node) => node.parent === script);
      if (host) append(this.guests, host, each);
    }
    const guests = new Set<ts.Node>([...this.guests.values()].flat());
    for (const statement of script.statements) if (!guests.has(statement)) this.fill(statement);
  }

  private onlyCallOf({ name, body }: Declaration): ts.Identifier | undefined {
    const [use, ...others] = this.references.get(name?.text ?? "") ?? [];
    if (!use || others.length > 0) return undefined;
    // A closure would keep the caller's variables alive too.
    return isCallee(use) && !descendants(body).some(isScope) ? use : undefined;
  }

  /** Moves into `host` what can go there, innermost first. */
  private fill(host: ts.Node): Group {
    const nodes = descendants(host);
    const own = new Set(namesBoundBy(host));
    const names = nodes.filter(isReference).map(({ text }) => text);
    const group = { nodes: nodes.length, freeNames: new Set(names.filter((n) => !own.has(n))) };
    for (const guest of this.guests.get(host) ?? []) {
      const { nodes: size, freeNames } = this.fill(guest);
      const [use] = this.references.get(guest.name?.text ?? "") as ts.Identifier[];
      if (size > MOST_NODES || !this.canStandAt(use, [use.text, ...freeNames])) continue;
      this.moves.set(use, guest);
      group.nodes += size;
      for (const name of freeNames) group.freeNames.add(name);
    }
    return group;
  }

  private canStandAt(place: ts.Node, freeNames: readonly string[]): boolean {
    for (let node = place; node !== this.script; node = node.parent) {
      if (ts.isIterationStatement(node, false)) return false;
      if (namesBoundBy(node).some((name) => freeNames.includes(name))) return false;
    }
    return true;
  }
}

/** The file must be one function, which holds the script. */
export const moveSingleUses: ts.TransformerFactory<ts.SourceFile> = (context) => (file) => {
  const script = descendants(file).find(ts.isBlock);
  if (!script) return file;
  const { moves } = new Plan(script);
  const moved = new Set<ts.Node>(moves.values());

  function visit(node: ts.Node): ts.Node | undefined {
    if (moved.has(node)) return undefined;
    const callee = moves.get(node);
    if (!callee) return ts.visitEachChild(node, visit, context);
    const { parameters, body } = ts.visitEachChild(callee, visit, context);
    const none = undefined;
    return factory.createFunctionExpression(none, none, none, none, parameters, none, body);
  }
  return visit(file) as ts.SourceFile;
};
