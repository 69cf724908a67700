// Runs code at build time. Only the declarations that it needs are evaluated, never whole modules,
// and only once it is clear that none of them holds a run-time value.

import { createContext, runInContext, type Context } from "node:vm";
import ts from "typescript";
import { SourceError } from "../problems.ts";
import type { Project } from "../project.ts";
import { nameOf, unwrap } from "../syntax.ts";
import { isBuildTimeCall, type Changes } from "./changes.ts";
import { codeOf, Dependencies, isInSandbox, membersOf, TEXT_GLOBALS } from "./dependencies.ts";
import { isBytes, isObject, ownValue } from "./objects.ts";
import { Staleness } from "./staleness.ts";

const TIME_LIMIT_SECONDS = 20;

/** Stops the ways to `Math.random` that do not spell it, and keeps results in this realm. */
const SET_UP = `
  Math.random = () => { throw new Error("\`Math.random\` varies by run"); };
  TextEncoder = class extends TextEncoder { encode(text) { return new Uint8Array(super.encode(text)); } };`;

/** Where the running program has an object: in a declaration, down a path of keys. */
export interface Home {
  readonly declaration: ts.Declaration;
  readonly path: readonly string[];
}

export class Sandbox {
  private context: Context | undefined;
  private readonly dependencies: Dependencies;
  private readonly staleness: Staleness;
  private readonly values = new Map<ts.Node, unknown>();
  private readonly homes = new WeakMap<object, Home>();

  constructor(
    private readonly project: Project,
    private readonly changes: Changes,
  ) {
    this.dependencies = new Dependencies(project);
    this.staleness = new Staleness(project, changes);
  }

  /** @throws SourceError, which is a StaleError if the program could run the code itself. */
  evaluate(expression: ts.Expression): unknown {
    const job = (): unknown => this.run([expression], `return (${expression.getText()})`);
    return this.checked(expression, () => this.guarded(expression, job));
  }

  /** Calls the function that `callee` declares, on behalf of `call`. Quicker than `evaluate`. */
  call(call: ts.CallExpression, callee: ts.Declaration, args: unknown[]): unknown {
    const invoke = (): unknown => (this.valueOf(callee) as (...all: unknown[]) => unknown)(...args);
    return this.checked(call.expression, () =>
      this.guarded(call, invoke, !this.project.isLibrary(callee)),
    );
  }

  /** Defined for an object that build-time code did not make for its result, but found. */
  homeOf(object: object): Home | undefined {
    return this.homes.get(object);
  }

  private checked(expression: ts.Expression, job: () => unknown): unknown {
    const needs = this.dependencies.of(expression);
    try {
      return job();
    } finally {
      // Also after a failure, which a stale value may have caused.
      this.staleness.check(expression, needs, this.values);
    }
  }

  private guarded(node: ts.Node, job: () => unknown, mayHang: boolean = true): unknown {
    if (!this.context) runInContext(SET_UP, (this.context = createContext({ ...TEXT_GLOBALS })));
    try {
      if (!mayHang) return job();
      this.context.$job = job;
      return runInContext("$job()", this.context, { timeout: TIME_LIMIT_SECONDS * 1000 });
    } catch (error) {
      const { code, message } = Object(error) as { code?: string; message?: string };
      if (code === "ERR_SCRIPT_EXECUTION_TIMEOUT") {
        throw new SourceError(node, `build-time code ran for over ${TIME_LIMIT_SECONDS} seconds`);
      }
      throw new SourceError(node, `at build time: ${message ?? String(error)}`);
    }
  }

  private valueOf(declaration: ts.Declaration): unknown {
    if (this.values.has(declaration)) return this.values.get(declaration);
    const value = this.declare(declaration);
    this.values.set(declaration, value);
    const made = this.settle(value, declaration);
    const initializer = ts.isVariableDeclaration(declaration) && declaration.initializer;
    if (initializer && isBuildTimeCall(this.project, unwrap(initializer)))
      this.changes.markReadOnly(made);
    if (isObject(value)) this.addLazily(value, membersOf(this.project, declaration));
    return value;
  }

  /** Makes `declaration` the home of the objects in `value` that have none. @returns those. */
  private settle(value: unknown, declaration: ts.Declaration): object[] {
    const made: object[] = [];
    const add = (each: unknown, path: string[]): void => {
      if (!isObject(each) || this.homes.has(each)) return;
      this.homes.set(each, { declaration, path });
      made.push(each);
    };
    add(value, []);
    for (const object of made) {
      const { path } = this.homes.get(object) as Home;
      for (const key of isBytes(object) ? [] : Object.keys(object))
        add(ownValue(object, key), [...path, key]);
    }
    return made;
  }

  private declare(declaration: ts.Declaration): unknown {
    const code = codeOf(this.project, declaration);
    if (code.length === 0) return Object.create(null);
    if (ts.isExportAssignment(declaration))
      return this.run(code, `return (${declaration.expression.getText()})`);
    const name = nameOf(declaration);
    if (ts.isVariableDeclaration(code[0]))
      return this.run(code, `const ${code[0].getText()}; return ${name}`);
    const text = code.map((part) => withoutExport(part)).join("\n");
    return this.run(code, name === "default" ? `return ${text}` : `${text}\nreturn ${name}`);
  }

  private addLazily(
    object: object,
    members: Iterable<readonly [string, ts.Declaration | undefined]>,
  ): object {
    for (const [name, declaration] of new Map(members)) {
      if (!declaration) continue;
      Object.defineProperty(object, name, {
        get: () => this.valueOf(declaration),
        enumerable: true,
      });
    }
    return object;
  }

  /** Runs `body`, which is made from the text of `code`, with the names that it uses in scope. */
  private run(code: readonly ts.Node[], body: string): unknown {
    const names = code
      .flatMap((part) => this.dependencies.referencesIn(part))
      .filter((reference) => !isInSandbox(this.project, reference))
      .map((reference) => [reference.text, this.project.declarationOf(reference)] as const);
    // Helpers, as for decorators, come before the function.
    const script = ts.transpile(`var $run = function () { "use strict"; ${body} };`, {
      target: ts.ScriptTarget.ES2022,
    });
    const withScope = runInContext(
      `(function (scope) { with (scope) { ${script}\nreturn $run; } })`,
      this.context as Context,
    ) as (scope: object) => () => unknown;
    return withScope(this.addLazily(Object.create(null) as object, names))();
  }
}

function withoutExport(declaration: ts.Node): string {
  const start = declaration.getStart();
  const modifiers = ts.canHaveModifiers(declaration) ? (declaration.modifiers ?? []) : [];
  return [...modifiers]
    .reduceRight((text, modifier) => {
      const isExport =
        modifier.kind === ts.SyntaxKind.ExportKeyword ||
        modifier.kind === ts.SyntaxKind.DefaultKeyword;
      return isExport
        ? text.slice(0, modifier.getStart() - start) + text.slice(modifier.end - start)
        : text;
    }, declaration.getText())
    .trim();
}
