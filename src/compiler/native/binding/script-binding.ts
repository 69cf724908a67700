// Rewrites the script so that it uses what now lives in C.

import ts from "typescript";
import { classOf } from "../../constants/literal.ts";
import { append } from "../../lists.ts";
import type { Edits } from "../../rewrite/edits.ts";
import { tableGlobal, type ExpressionRewriter } from "../../rewrite/expressions.ts";
import type { LiveCode } from "../../rewrite/live-code.ts";
import { isShorthand, nameOf, topLevelStatement } from "../../syntax.ts";
import { isDecorated, isField, isStatic, ownerOf } from "../classes.ts";
import type { Entry } from "../entries.ts";
import type { Model } from "../model.ts";
import type { State } from "../state.ts";
import type { Bindings } from "./bindings.ts";

/** Each is left out of firmware that does not name it. */
const HELPERS = {
  $method: `(target, name, index) =>
    Object.defineProperty(target, name, { value: $native(index, name), writable: true, configurable: true })`,
  $accessor: `(target, name, index, kind) =>
    Object.defineProperty(target, name, { [kind]: $native(index), configurable: true })`,
  $field: `(target, name, index) => {
    const access = $native(index);
    Object.defineProperty(target, name, { get: access, set: access });
  }`,
  $ownField: `(target, name, index) => {
    const access = $native(index);
    const own = { get: access, set: access, enumerable: true };
    Object.defineProperty(target, name, {
      get: access,
      set(value) {
        Object.defineProperty(this, name, own);
        if (value !== $state) this[name] = value;
      },
    });
  }`,
  $lock: `(target, name) => Object.defineProperty(target, name,
    "value" in Object.getOwnPropertyDescriptor(target, name) ? { writable: false, configurable: false } : { configurable: false })`,
};

export class ScriptBinding {
  private readonly support: string[] = [];
  private readonly helpers = new Set<keyof typeof HELPERS>();
  private readonly classSetUp = new Map<ts.ClassDeclaration, string[]>();
  private readonly globals = new Map<ts.Node, string>();
  private readonly renamed = new Map<string, string>();

  constructor(
    private readonly model: Model,
    private readonly bindings: Bindings,
    private readonly live: LiveCode,
    private readonly edits: Edits,
  ) {}

  /** @returns a module that must run first. */
  bind(entries: readonly Entry[], { tables, encoders }: ExpressionRewriter): string {
    const { model, bindings } = this;
    // `$kept` holds what only C refers to, so that the collector leaves it alone.
    this.define("$kept", `{ roots: $native(${bindings.builtIn("pl_make_roots")})() }`);
    this.define("$state", "{}");
    this.define("$class", `$native(${bindings.builtIn("pl_register_class")})`);
    for (const encoder of encoders.values()) {
      this.define(`$${encoder.name}`, `$native(${bindings.encoder(encoder)})`);
    }
    tables.forEach((table, i) =>
      this.define(tableGlobal(i), `new ${classOf(table)}($native(${bindings.table(table)})())`),
    );
    // Methods go first: a name is looked for from the start of the prototype.
    for (const entry of entries) this.bindFunction(entry);
    for (const state of model.states.all) {
      if (isField(state.declaration)) this.bindField(state);
      else this.bindVariable(state);
    }
    model.formulas.forEach((source, i) => this.define(`$formula${i}`, source));
    // The image has only the built-ins that the script spells.
    if (model.spelled.size > 0)
      this.support.push(`$kept.names = () => ${JSON.stringify([...model.spelled])};`);
    for (const method of model.lockedMethods) this.setUp(method, "$lock");
    if (model.classes.writes.freezesInstances) this.watchFreezing();

    [...model.classIds.keys()].forEach((owner, id) =>
      append(this.classSetUp, owner, `$class(this.prototype, ${id});`),
    );
    for (const [owner, steps] of this.classSetUp) {
      this.edits.insert(
        owner.getSourceFile(),
        owner.members.pos,
        ` static { ${steps.join(" ")} } `,
      );
    }
    const helpers = [...this.helpers].map((name) => `globalThis.${name} = ${HELPERS[name]};`);
    return [...helpers, ...this.support].join("\n");
  }

  /** The global that now stands for a native function. */
  globalFor(declaration: ts.Node): string | undefined {
    return this.globals.get(declaration);
  }

  private define(name: string, value: string): void {
    this.support.push(`globalThis.${name} = ${value};`);
  }

  /** Freezing leaves accessors as they are, so the bridge has to be told. */
  private watchFreezing(): void {
    const note = `$native(${this.bindings.builtIn("pl_note_frozen")})`;
    this.support.push(
      `{ const original = Object.freeze, note = ${note}; Object.freeze = function freeze(object) { note(original(object)); return object; }; }`,
    );
  }

  private redirect(declaration: ts.Declaration, target: string): void {
    for (const reference of this.live.references.get(declaration) ?? []) {
      this.edits.replace(
        reference,
        isShorthand(reference) ? `${reference.getText()}: ${target}` : target,
      );
    }
  }

  private setUp(
    member: ts.Declaration,
    helper: keyof typeof HELPERS,
    ...more: (number | string)[]
  ): void {
    const name = helper === "$lock" ? nameOf(member) : this.publicName(member);
    if (name.startsWith("#")) return;
    const args = [name, ...more].map((each) => JSON.stringify(each));
    this.helpers.add(helper);
    append(
      this.classSetUp,
      ownerOf(member),
      `${helper}(${isStatic(member) ? "this" : "this.prototype"}, ${args.join(", ")});`,
    );
  }

  /** A `#private` member cannot sit on the prototype, so it gets a name that nothing else has. */
  private publicName(member: ts.Declaration): string {
    const name = nameOf(member);
    if (!name.startsWith("#")) return name;
    const owner = ownerOf(member);
    const key = `${owner.getSourceFile().fileName} ${owner.pos} ${name}`;
    const renamed = `$${name.slice(1)}_${this.model.classes.lineage(owner).length}`;
    if (this.renamed.has(key)) return renamed;
    this.renamed.set(key, renamed);
    for (const use of this.live.privateNames) {
      if (use.text !== name || ownerOf(this.model.project.declarationOf(use) ?? use) !== owner)
        continue;
      this.edits.replace(use, ts.isBinaryExpression(use.parent) ? `"${renamed}"` : renamed);
    }
    return renamed;
  }

  private bindFunction(entry: Entry): void {
    const { declaration } = entry;
    const [{ name, node }] = entry.versions;
    const index = this.bindings.function(entry);
    if (ts.isClassElement(declaration) && !isDecorated(declaration)) {
      this.edits.replace(declaration, ";");
      if (!ts.isAccessor(declaration)) return this.setUp(declaration, "$method", index);
      return this.setUp(
        declaration,
        "$accessor",
        index,
        ts.isGetAccessor(declaration) ? "get" : "set",
      );
    }
    const isLibrary = this.model.project.isLibrary(declaration);
    this.define(
      `$${name}`,
      `$native(${index}${isLibrary ? "" : `, ${JSON.stringify(nameOf(declaration))}`})`,
    );
    if (ts.isClassElement(declaration)) {
      // A decorator needs a method to work on.
      const parameters = node.parameters.map((_, i) => `$${i}`).join(", ");
      const stub = `${parameters}) { return $${name}.apply(this, arguments); }`;
      return this.edits.replaceRange(node.getSourceFile(), node.parameters.pos, node.end, stub);
    }
    this.globals.set(declaration, `$${name}`);
    this.redirect(declaration, `$${name}`);
  }

  private bindVariable(state: State): void {
    const { declaration, name, path } = state;
    const file = declaration.getSourceFile();
    this.helpers.add("$field");
    this.support.push(`$field($state, "${name}", ${this.bindings.accessor(state)});`);
    if (path.length > 0 || ts.isBindingElement(declaration)) {
      const end = (topLevelStatement(declaration) as ts.Statement).end;
      this.edits.insert(
        file,
        end,
        `;$state.${name} = ${[nameOf(declaration), ...path].join("?.")};`,
      );
    } else if (declaration.initializer && state.initialValue === undefined) {
      // C has a constant initial value already, and `startChip` may have changed it by now.
      this.edits.insert(file, declaration.initializer.pos, ` $state.${name} =`);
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
    // At one slot an instance, a user's field stays visible to JSON, spreading and Object.keys.
    const isHidden =
      this.model.project.isLibrary(declaration) || nameOf(declaration).startsWith("#");
    const isOwn = !isHidden && !isStatic(declaration);
    this.setUp(declaration, isOwn ? "$ownField" : "$field", this.bindings.accessor(state));
    const isBare = ts.isPropertyDeclaration(declaration) && !declaration.initializer;
    if (!isOwn || !isBare || isDecorated(declaration) || !this.model.project.loaded.definesFields)
      return;
    // `$state` stands for no value, and gives the field the place among the keys that it has in Node.
    const last = declaration.type ?? declaration.questionToken ?? declaration.name;
    this.edits.insert(declaration.getSourceFile(), last.end, " = $state;");
  }
}
