// Puts the results of build-time code into the script.

import ts from "typescript";
import type { Constants } from "../constants/constants.ts";
import { literal, obstacleIn, type Table } from "../constants/literal.ts";
import type { Home } from "../constants/sandbox.ts";
import { quoted } from "../constants/staleness.ts";
import type { Need } from "../globals/provided.ts";
import { SourceError } from "../problems.ts";
import type { Project } from "../project.ts";
import { nameOf } from "../syntax.ts";
import type { Edits } from "./edits.ts";

export function tableGlobal(index: number): string {
  return `$table${index}`;
}

export class Results {
  /** The typed arrays that the rewritten code names as globals. */
  readonly tables: Table[] = [];
  private readonly published = new Map<ts.Declaration, string>();

  constructor(
    private readonly project: Project,
    private readonly constants: Constants,
    private readonly edits: Edits,
    private readonly needs: Need[],
  ) {}

  /** @returns undefined if `node` has to stay as it is. */
  sourceOf(node: ts.Expression, value: unknown): string | undefined {
    const obstacle = obstacleIn(value);
    if (obstacle) {
      const message =
        `a build-time result cannot hold ${obstacle}; ` +
        "use numbers, strings, booleans, typed arrays, arrays and plain objects";
      if (this.constants.isComptimeCall(node)) throw new SourceError(node, message);
      return void this.project.problems.warn(node, `this call is left to run time: ${message}`);
    }
    const { changes, sandbox } = this.constants;
    changes.watch(node, value);
    return literal(value, {
      existing: (object) => {
        const home = changes.isDistinct(object) ? sandbox.homeOf(object) : undefined;
        return home && this.pathTo(node, home);
      },
      table: (table) => {
        if (!this.tables.includes(table)) this.tables.push(table);
        return tableGlobal(this.tables.indexOf(table));
      },
      isWritten: (table) => this.isWritten(node, table),
      isBufferUsed: (table) => changes.isBufferUsed(table),
    });
  }

  private isWritten(result: ts.Expression, table: Table): boolean {
    const write = this.constants.changes.of(table);
    if (write && this.constants.isComptimeCall(result)) {
      this.project.problems.warn(
        result,
        `this table is copied to RAM, since ${quoted(write)} may change it`,
      );
    }
    return !!write;
  }

  /** Through a global, since the declaration may have no name where the result is. */
  private pathTo(use: ts.Node, { declaration, path }: Home): string {
    let global = this.published.get(declaration);
    if (!global) {
      global = `$shared__${this.published.size}`;
      this.publish(use, declaration, `globalThis.${global}`);
      this.published.set(declaration, global);
      this.needs.push({ declaration });
    }
    return global + path.map((key) => `[${JSON.stringify(key)}]`).join("");
  }

  private publish(use: ts.Node, declaration: ts.Declaration, target: string): void {
    const file = declaration.getSourceFile();
    if (ts.isExportAssignment(declaration)) {
      return this.edits.insert(file, declaration.expression.pos, ` ${target} =`);
    }
    const variable = ts.findAncestor(
      declaration,
      (node) => ts.isVariableDeclaration(node) || ts.isStatement(node),
    ) as ts.Node;
    const name = nameOf(declaration);
    if (name === "default") {
      throw new SourceError(
        use,
        "this result holds an object of a class with no name; give it one",
      );
    }
    const text = ts.isStatement(variable) ? `;${target} = ${name};` : `, {} = ${target} = ${name}`;
    this.edits.insert(file, variable.end, text);
  }
}
