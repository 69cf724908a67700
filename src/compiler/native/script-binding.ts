// Rewrites the script so that it uses what now lives in C.

import ts from "typescript";
import { classOf } from "../constants/literal.ts";
import { append } from "../lists.ts";
import type { Edits } from "../rewrite/edits.ts";
import { tableGlobal, type ExpressionRewriter } from "../rewrite/expressions.ts";
import type { LiveCode } from "../rewrite/live-code.ts";
import { isShorthand, nameOf } from "../syntax.ts";
import type { Bindings } from "./bindings.ts";
import { ownerOf } from "./classes.ts";
import type { Model, NativeFunction, State } from "./model.ts";

// `$kept` holds what only C refers to, so that the collector leaves it alone.
const PRELUDE = `
globalThis.$kept = {};
globalThis.$state = {};
globalThis.$method = (target, name, index) =>
  Object.defineProperty(target, name, { value: $native(index), writable: true, configurable: true });
globalThis.$field = (target, name, set, get) =>
  Object.defineProperty(target, name, { set: $native(set), get: get && $native(get) });
globalThis.$ownField = (target, name, setter, getter) => {
  const own = { set: $native(setter), get: $native(getter), enumerable: true };
  Object.defineProperty(target, name, {
    set(value) { Object.defineProperty(this, name, own)[name] = value; },
  });
};
globalThis.$reference = (name, index) => {
  const set = $native(index);
  Object.defineProperty($state, name, {
    get: () => $kept[name],
    set: (value) => { set(value); $kept[name] = value; },
  });
};
`;

export class ScriptBinding {
  private readonly support: string[] = [PRELUDE];
  private readonly classSetUp = new Map<ts.ClassDeclaration, string[]>();
  private readonly globals = new Map<ts.Node, string>();

  constructor(
    private readonly model: Model,
    private readonly bindings: Bindings,
    private readonly live: LiveCode,
    private readonly edits: Edits,
  ) {}

  /** @returns a module that must run first. */
  bind({ tables, encoders }: ExpressionRewriter): string {
    const { model, bindings, live } = this;
    for (const encoder of encoders.values()) {
      this.define(`$${encoder.name}`, `$native(${bindings.encoder(encoder)})`);
    }
    tables.forEach((table, i) =>
      this.define(tableGlobal(i), `new ${classOf(table)}($native(${bindings.table(table)})())`),
    );
    for (const declaration of live.boundNatives) this.bindFunction(model.function(declaration));
    for (const state of model.variables.values()) this.bindVariable(state);
    for (const state of model.fields.values()) this.bindField(state);

    for (const owner of bindings.classes.filter((each) => live.statements.has(each))) {
      const index = bindings.registration(owner);
      const steps = [
        `$native(${index})($kept.class${index} = this.prototype);`,
        ...(this.classSetUp.get(owner) ?? []),
      ];
      this.edits.insert(
        owner.getSourceFile(),
        owner.members.pos,
        ` static { ${steps.join(" ")} } `,
      );
    }
    return this.support.join("\n");
  }

  /** The global that now stands for a native function. */
  globalFor(declaration: ts.Node): string | undefined {
    return this.globals.get(declaration);
  }

  private define(name: string, value: string): void {
    this.support.push(`globalThis.${name} = ${value};`);
  }

  private redirect(declaration: ts.Declaration, target: string): void {
    for (const reference of this.live.references.get(declaration) ?? []) {
      this.edits.replace(
        reference,
        isShorthand(reference) ? `${reference.getText()}: ${target}` : target,
      );
    }
  }

  private setUp(member: ts.Declaration, helper: string, numbers: number[]): void {
    const owner = ownerOf(member);
    const step = `${helper}(this.prototype, ${JSON.stringify(this.publicName(member))}, ${numbers.join(", ")});`;
    append(this.classSetUp, owner, step);
  }

  /** A `#private` member cannot sit on the prototype, so it gets a name that nothing else has. */
  private publicName(member: ts.Declaration): string {
    const name = nameOf(member);
    if (!name.startsWith("#")) return name;
    const owner = ownerOf(member);
    const renamed = `$${name.slice(1)}_${this.model.classes.lineage(owner).length}`;
    for (const use of this.live.privateNames) {
      if (use.text !== name || ownerOf(this.model.project.declarationOf(use) ?? use) !== owner)
        continue;
      this.edits.replace(use, ts.isBinaryExpression(use.parent) ? `"${renamed}"` : renamed);
    }
    return renamed;
  }

  private bindFunction(fn: NativeFunction): void {
    const index = this.bindings.function(fn);
    if (fn.owner) {
      this.edits.replace(fn.declaration, ";");
      return this.setUp(fn.declaration, "$method", [index]);
    }
    const name = `$${fn.name}`;
    this.define(name, `$native(${index})`);
    this.globals.set(fn.declaration, name);
    this.redirect(fn.declaration, name);
  }

  private bindVariable(state: State): void {
    const { declaration, name, cell } = state;
    const setter = this.bindings.setter(state);
    if ("class" in cell.type) {
      this.support.push(`$reference("${name}", ${setter});`);
    } else {
      this.support.push(`$field($state, "${name}", ${setter}, ${this.bindings.getter(state)});`);
    }
    const initializer = declaration.initializer as ts.Expression;
    // C has a constant initial value already, and `startChip` may have changed it by now.
    if (state.initialValue === undefined) {
      this.edits.insert(declaration.getSourceFile(), initializer.pos, ` $state.${name} =`);
    }
    if (!state.isMutable) return;
    this.redirect(declaration, `$state.${name}`);
    const exposure = this.live.exposures.get(declaration);
    if (!exposure) return;
    this.model.project.problems.add(
      exposure,
      `native code shares this module's \`${nameOf(declaration)}\`, so the module cannot be ` +
        "used as an object; name each member, as in `module.member`",
    );
  }

  private bindField(state: State): void {
    const { declaration } = state;
    const { project } = this.model;
    if (!this.live.statements.has(ownerOf(declaration))) return;
    const setter = this.bindings.setter(state);
    const isRead =
      this.live.names.has(nameOf(declaration)) ||
      !project.isLibrary(declaration) ||
      project.hasOpaqueModules;
    // At one slot an instance, a user's field stays visible to JSON, spreading and Object.keys.
    const isHidden = project.isLibrary(declaration) || nameOf(declaration).startsWith("#");
    const helper = isHidden ? "$field" : "$ownField";
    this.setUp(declaration, helper, isRead ? [setter, this.bindings.getter(state)] : [setter]);
  }
}
