// Runs code at build time. Only the declarations that it needs are evaluated, never whole modules,
// and only once it is clear that none of them holds a run-time value.

import { createContext, runInContext, type Context } from "node:vm";
import ts from "typescript";
import { SourceError } from "../problems.ts";
import type { Project } from "../project.ts";
import { nameOf } from "../syntax.ts";
import { freeReferences, RunTimeDependencies } from "./dependencies.ts";

const TIME_LIMIT_SECONDS = 20;

export class Sandbox {
  private context: Context | undefined;
  private readonly dependencies: RunTimeDependencies;
  private readonly values = new Map<ts.Node, unknown>();

  constructor(private readonly project: Project) {
    this.dependencies = new RunTimeDependencies(project);
  }

  evaluate(expression: ts.Expression): unknown {
    this.dependencies.refuse(expression);
    return this.guarded(expression, () => this.run(expression, `return (${expression.getText()})`));
  }

  /** Calls the function that `callee` declares, on behalf of `call`. */
  call(call: ts.CallExpression, callee: ts.Declaration, args: unknown[]): unknown {
    this.dependencies.refuse(call.expression);
    const invoke = (): unknown => (this.valueOf(callee) as (...all: unknown[]) => unknown)(...args);
    return this.guarded(call, invoke, !this.project.isLibrary(callee));
  }

  private guarded(node: ts.Node, job: () => unknown, mayHang: boolean = true): unknown {
    this.context ??= createContext({});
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
    if (!this.values.has(declaration)) this.values.set(declaration, this.declare(declaration));
    return this.values.get(declaration);
  }

  private declare(declaration: ts.Declaration): unknown {
    if (ts.isSourceFile(declaration)) return this.namespace(declaration);
    if (ts.isExportAssignment(declaration)) {
      return this.run(declaration, `return (${declaration.expression.getText()})`);
    }
    const name = nameOf(declaration);
    if (ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration)) {
      const whole = ts.findAncestor(declaration, ts.isVariableDeclaration) as ts.Node;
      return this.run(whole, `const ${whole.getText()}; return ${name}`);
    }
    const text = declaration.getText().replace(/^export\s+(default\s+)?/, "");
    return this.run(declaration, name === "default" ? `return ${text}` : `${text}\nreturn ${name}`);
  }

  private namespace(file: ts.SourceFile): object {
    const { checker } = this.project;
    const members = checker
      .getExportsOfModule(checker.getSymbolAtLocation(file) as ts.Symbol)
      .map((symbol) => [symbol.name, this.project.withoutAlias(symbol).valueDeclaration] as const);
    return this.lazyObject(members);
  }

  private lazyObject(members: (readonly [string, ts.Declaration | undefined])[]): object {
    const object = Object.create(null) as object;
    for (const [name, declaration] of new Map(members)) {
      if (!declaration) continue;
      Object.defineProperty(object, name, { get: () => this.valueOf(declaration) });
    }
    return object;
  }

  /** Runs `body`, which is made from the text of `node`, with the names that `node` uses in scope. */
  private run(node: ts.Node, body: string): unknown {
    const names = freeReferences(this.project, node)
      .filter((reference) => !this.project.builtInName(reference))
      .map((reference) => [reference.text, this.project.declarationOf(reference)] as const);
    const script = ts.transpile(`(function () { "use strict"; ${body} })`, {
      target: ts.ScriptTarget.ES2022,
    });
    const code = script.replace(/^"use strict";\s*/, "");
    const withScope = runInContext(
      `(function (scope) { with (scope) return ${code} })`,
      this.context as Context,
    ) as (scope: object) => () => unknown;
    return withScope(this.lazyObject(names))();
  }
}
