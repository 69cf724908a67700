// Goes over the code that is left after folding: refuses what Espruino cannot run, and brings in
// the polyfills for the rest.

import ts from "typescript";
import { libraryFileName } from "../program.ts";
import type { Project } from "../project.ts";
import type { Edits } from "../rewrite/edits.ts";
import type { LiveCode } from "../rewrite/live-code.ts";
import {
  awaitsAtTopLevel,
  findTag,
  nameOf,
  operatorOf,
  topLevelStatement,
  walk,
} from "../syntax.ts";
import { builtInOf, SOUND_BUILT_INS } from "./built-ins.ts";
import { ASYNC_FROM_HERE } from "./lower.ts";
import { refusalOf } from "./refusals.ts";

export const POLYFILL_FILES = ["language", "numbers", "arrays", "promises"].map(
  (name) => `engines/espruino/polyfills/${name}.ts`,
);

interface Polyfill {
  readonly installer: ts.FunctionDeclaration;
  /** The library keeps to the arguments for which the engine's own is right. */
  readonly isForUsersOnly: boolean;
}

function findPolyfills(project: Project): Map<string, Polyfill> {
  const polyfills = new Map<string, Polyfill>();
  for (const path of POLYFILL_FILES) {
    const file = project.loaded.program.getSourceFile(libraryFileName(path)) as ts.SourceFile;
    for (const installer of file.statements.filter(ts.isFunctionDeclaration)) {
      const repairs = findTag(installer, "repairs");
      const names = ts.getTextOfJSDocComment((repairs ?? findTag(installer, "provides"))?.comment);
      for (const name of names?.split(" ") ?? []) {
        polyfills.set(name, { installer, isForUsersOnly: !!repairs });
      }
    }
  }
  return polyfills;
}

/** What `node` will use once it is lowered. */
function impliedBuiltIn(node: ts.Node): string | undefined {
  if (node.kind === ts.SyntaxKind.AsyncKeyword || ts.isAwaitExpression(node)) return "Promise";
  return ts.isBinaryExpression(node) && operatorOf(node).startsWith("**") ? "Math.pow" : undefined;
}

class Adapter {
  private readonly polyfills: Map<string, Polyfill>;
  private readonly installed = new Set<ts.FunctionDeclaration>();
  private readonly seen = new Set<ts.Node>();

  constructor(
    private readonly project: Project,
    private readonly live: LiveCode,
    private readonly edits: Edits,
  ) {
    this.polyfills = findPolyfills(project);
  }

  run(): void {
    // A polyfill can bring more code to life, and that may need another.
    for (let count = -1; count !== this.installed.size;) {
      count = this.installed.size;
      const unused = new Set<ts.Node>([...this.live.unusedMethods.values()].flat());
      for (const statement of [...this.live.statements]) {
        walk(statement, (node) => {
          if (unused.has(node) || this.edits.isReplaced(node)) return false;
          if (!this.seen.has(node)) this.visit(node);
          this.seen.add(node);
          return true;
        });
      }
    }
  }

  private visit(node: ts.Node): void {
    const refusal = refusalOf(this.project, node);
    if (refusal) return this.refuse(node, refusal);
    if (ts.isPrivateIdentifier(node)) return this.renamePrivate(node);
    if (ts.isHeritageClause(node)) return this.extend(node.types[0].expression);

    const name = builtInOf(this.project, node) ?? impliedBuiltIn(node);
    if (name === undefined) return;
    // The other polyfills for promises add to this one.
    if (name.startsWith("Promise")) this.need("Promise", node);
    const { parent } = node;
    const isTested =
      ts.isBinaryExpression(parent) &&
      parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword;
    if (isTested && name.endsWith("Error")) this.need("instanceof-Error", node);
    if (this.polyfills.has(name)) this.need(name, node);
    else if (!SOUND_BUILT_INS.has(name)) this.refuse(node, `has no ${name.replace("#", ".")}`);
  }

  private need(name: string, user: ts.Node): void {
    const { installer, isForUsersOnly } = this.polyfills.get(name) as Polyfill;
    if (this.installed.has(installer) || (isForUsersOnly && this.project.isLibrary(user))) return;
    this.installed.add(installer);
    this.live.keep(installer);
    const file = installer.getSourceFile();
    this.edits.insert(file, file.end, `${nameOf(installer)}();`);
  }

  private extend(base: ts.Expression): void {
    this.need("extends", base);
    const name = builtInOf(this.project, base);
    if (name === undefined) return;
    if (!name.endsWith("Error")) return this.refuse(base, "cannot extend a built-in but an Error");
    this.need("extends-Error", base);
    this.edits.replaceAround(base, [base], ["$errorBase(", ")"]);
  }

  /** Lowering a private name takes a WeakMap, so it becomes a plain one that is its class's alone. */
  private renamePrivate(node: ts.PrivateIdentifier): void {
    const owner = ts.findAncestor(
      node,
      (each) => ts.isClassLike(each) && each.members.some((member) => nameOf(member) === node.text),
    ) as ts.Node;
    const name = `$${node.text.slice(1)}_${this.project.files.indexOf(owner.getSourceFile())}_${owner.pos}`;
    this.edits.replace(node, ts.isBinaryExpression(node.parent) ? `"${name}"` : name);
  }

  private refuse(node: ts.Node, reason: string): void {
    const user = this.userOf(node);
    const via = user === node ? "" : `, which ${this.project.portablePath(node)} needs for this`;
    this.project.problems.add(user, `Espruino ${reason}${via}`);
  }

  /** The place in the user's code that brings `node` into the firmware, or else `node`. */
  private userOf(node: ts.Node): ts.Node {
    const reached = new Set([node]);
    for (const place of reached) {
      if (!this.project.isLibrary(place)) return place;
      const statement = ts.findAncestor(place, (each) => ts.isSourceFile(each.parent));
      for (const [declaration, references] of this.live.references) {
        if (topLevelStatement(declaration) !== statement) continue;
        for (const reference of references) reached.add(reference);
      }
    }
    return node;
  }
}

export function adapt(project: Project, live: LiveCode, edits: Edits): void {
  new Adapter(project, live, edits).run();
  if (project.userFiles.some(awaitsAtTopLevel)) {
    const [first] = project.userFiles;
    edits.insert(first, first.statements[0]?.getStart() ?? 0, ASYNC_FROM_HERE);
  }
}
