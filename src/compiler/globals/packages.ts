// The JavaScript of npm packages, which the type checker never sees. Its calls of the console are
// tokenized too, and a trial bundle shows which globals it needs.

import { readFileSync } from "node:fs";
import type { BuildOptions } from "esbuild";
import ts from "typescript";
import { tokenHash } from "../../core/token-hash.ts";
import { bundle } from "../bundle.ts";
import { ConsoleCalls, type Replacement } from "../logging/console-calls.ts";
import type { Knowledge } from "../logging/console-pieces.ts";
import { CONSOLE_LEVELS, type MessageCalls } from "../logging/message-calls.ts";
import type { Project } from "../project.ts";
import { Edits } from "../rewrite/edits.ts";
import type { ExpressionRewriter } from "../rewrite/expressions.ts";
import { parseScript, unwrap, walk } from "../syntax.ts";
import { isProvided } from "./provided.ts";
import { declaredNames, ScriptScan } from "./script-scan.ts";

const LITERALS: Knowledge = {
  primitiveOf(expression) {
    const node = unwrap(expression);
    if (ts.isNumericLiteral(node)) return { value: Number(node.text) };
    return ts.isStringLiteralLike(node) ? { value: node.text } : undefined;
  },
  typeOf: () => undefined,
  mayBeString: () => true,
};

interface Use {
  readonly call: ts.CallExpression;
  readonly replacement: Replacement;
  readonly texts: readonly string[];
}

export class Packages {
  private readonly rewritten = new Map<string, string | undefined>();
  private readonly consoleCalls: ConsoleCalls;
  private readonly uses: Use[] = [];

  constructor(
    private readonly project: Project,
    private readonly messages: MessageCalls,
  ) {
    this.consoleCalls = new ConsoleCalls(messages, LITERALS);
  }

  /** The text to bundle in place of a package's file, if it differs. */
  readonly textOf = (fileName: string): string | undefined => {
    if (!this.rewritten.has(fileName)) this.rewritten.set(fileName, this.rewrite(fileName));
    return this.rewritten.get(fileName);
  };

  /** Tells `rewriter` of all that is needed by the parts of packages that the program can reach. */
  async survey(rewriter: ExpressionRewriter, options: BuildOptions): Promise<void> {
    const { project } = this;
    const sources = new Map(
      project.files.map((file) => [
        file.fileName,
        project.isLibrary(file) ? "module.exports = {};" : file.text,
      ]),
    );
    const trial = await bundle(project, {
      support: [],
      sources,
      packageText: this.textOf,
      isTrial: true,
      keepsExports: true,
      keepsNames: false,
      options,
    });
    const scan = new ScriptScan(trial, project.settings.root);
    for (const { name, node } of scan.globals) {
      if (isProvided(name) && !sources.has(scan.originOf(node)?.fileName ?? ""))
        rewriter.globals.install(name);
    }
    for (const { call, replacement, texts } of this.uses) {
      const { encoder } = replacement;
      if (!encoder || !trial.code.includes(String(tokenHash(texts[0]) | 0))) continue;
      rewriter.encoders.set(encoder.name, encoder);
      for (const text of texts)
        project.problems.attempt(() => this.messages.tokens.add(call, text));
    }
  }

  private rewrite(fileName: string): string | undefined {
    if (!/\.[cm]?js$/.test(fileName) || this.messages.isConsoleReplaced) return undefined;
    const text = readFileSync(fileName, "utf8");
    if (!text.includes("console.")) return undefined;
    const file = parseScript(fileName, text);
    if (declaredNames(file).has("console")) return undefined;
    const edits = new Edits();
    const visit = (node: ts.Node): boolean => {
      const replacement = ts.isCallExpression(node) && this.replace(node);
      if (!replacement) return true;
      edits.replaceAround(node, replacement.kept, replacement.texts);
      for (const part of replacement.kept) walk(part, visit);
      return false;
    };
    walk(file, visit);
    return edits.apply(file).slice(0, text.length - file.text.length);
  }

  private replace(call: ts.CallExpression): Replacement | undefined {
    const callee = call.expression;
    const isConsole =
      ts.isPropertyAccessExpression(callee) && callee.expression.getText() === "console";
    const level = isConsole && CONSOLE_LEVELS.get(callee.name.text);
    if (!level) return undefined;
    const texts: string[] = [];
    const replacement = this.consoleCalls.replace(
      call,
      level,
      (text) => (texts.push(text), tokenHash(text)),
    );
    this.uses.push({ call, replacement, texts });
    return replacement;
  }
}
