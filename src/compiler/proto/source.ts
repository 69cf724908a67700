// A .proto file's text, and the lines of its declarations, which protobufjs does not keep.
import { readFileSync } from "node:fs";
import protobuf from "protobufjs";
import { UserError } from "../../base/errors.ts";
import { safeLine } from "../../base/terminal.ts";
import { shownPath } from "../problems.ts";
import { decodeSourceText } from "../source-text.ts";

const SCOPES = ["message", "enum", "service"];

export class ProtoSource {
  readonly text: string;
  /** By the dotted name within the package, `import PATH`, or a keyword such as `syntax`. */
  readonly #lines = new Map<string, number>();
  /** The line of the last declaration of each bare name, for faults that give no more. */
  readonly #lastLines = new Map<string, number>();
  /** `proto3`, `proto2` or `edition 2023`. */
  syntax = "proto2";

  constructor(readonly path: string) {
    const bytes = readFileSync(path);
    try {
      this.text = decodeSourceText(bytes);
      this.#index();
    } catch (error) {
      throw this.explain(error);
    }
  }

  lineOf(key: string): number | undefined {
    return this.#lines.get(key);
  }

  error(key: string, problem: string): UserError {
    return this.#errorAt(this.lineOf(key), problem);
  }

  /** Gives one of protobufjs's own errors the form `file:line: problem`. */
  explain(error: unknown): UserError {
    const { message } = error as Error;
    const located = /^(.*) \((?:.*, )?line (\d+)\)$/s.exec(message);
    if (located) return this.#errorAt(Number(located[2]), located[1]);
    const subject = /'(\w+)'|\bid (\d+)/.exec(message);
    return this.#errorAt(this.#lastLines.get(subject?.[1] ?? subject?.[2] ?? ""), message);
  }

  #errorAt(line: number | undefined, problem: string): UserError {
    return new UserError(safeLine(`${shownPath(this.path)}:${line ?? 1}: ${problem}`));
  }

  #index(): void {
    const tokens = protobuf.tokenize(this.text, false);
    const scopes: (string | undefined)[] = [];
    let statement: string[] = [];
    let line = 1;
    for (let token = tokens.next(); token !== null; token = tokens.next()) {
      const isQuoted =
        /^["']$/.test(statement.at(-1) ?? "") && statement.at(-3) !== statement.at(-1);
      if (statement.length === 0) line = tokens.line;
      if (isQuoted || !["{", "}", ";"].includes(token)) {
        statement.push(token);
        continue;
      }
      this.#record(scopes.filter(Boolean).join("."), statement, line);
      if (token === "{") scopes.push(SCOPES.includes(statement[0]) ? statement[1] : undefined);
      if (token === "}") scopes.pop();
      statement = [];
    }
  }

  #record(scope: string, statement: readonly string[], line: number): void {
    const [keyword] = statement;
    const equals = statement.indexOf("=");
    const record = (key: string): unknown => this.#lines.has(key) || this.#lines.set(key, line);
    if (scope === "" && (keyword === "syntax" || keyword === "edition")) {
      this.syntax = keyword === "syntax" ? statement[3] : `edition ${statement[3]}`;
      record("syntax =");
    } else if (scope === "" && keyword === "import") {
      record(`import ${statement.at(-2)}`);
    } else if (equals < 0 && (keyword === "extend" || keyword === "extensions")) {
      record(`${keyword} ...`);
    } else if (keyword !== undefined && keyword !== "option") {
      const name = equals > 0 ? statement[equals - 1] : statement[1];
      record(scope === "" ? name : `${scope}.${name}`);
      this.#lastLines.set(name, line);
      if (equals > 0) this.#lastLines.set(statement[equals + 1], line);
    }
  }
}
