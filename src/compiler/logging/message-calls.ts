// Recognises the calls whose text becomes a token, by symbol and not by name.

import { posix } from "node:path";
import ts from "typescript";
import type { Constants } from "../constants/constants.ts";
import { SourceError } from "../problems.ts";
import type { Project } from "../project.ts";
import { LOG_LEVELS } from "../settings.ts";
import { isConst, isMemberAccess, literalKey, nameOf, unwrap } from "../syntax.ts";
import { encoderFor, type Encoder } from "./encoders.ts";
import { Formats, STATUS_SPECIFIER, type MessageArgument } from "./formats.ts";
import { TokenTable } from "./token-table.ts";

export interface MessageCall {
  /** The whole string to tokenize. */
  readonly text: string;
  readonly args: readonly MessageArgument[];
  readonly encoder: Encoder;
  /** Where `tokenizeToBuffer` writes. */
  readonly buffer?: ts.Expression;
  /** A log below the build's level: only the side effects of its arguments remain. */
  readonly isDropped: boolean;
}

const LEVEL_NUMBERS = new Map<string | undefined, number>(
  Object.entries({ debug: 1, info: 2, warn: 3, error: 4, critical: 5, fatal: 7 }),
);
/** The console's methods, and the levels of their logs. */
export const CONSOLE_LEVELS: ReadonlyMap<string | undefined, string> = new Map(
  Object.entries({ log: "info", info: "info", warn: "warn", error: "error", debug: "debug" }),
);
const DOMAIN = /^([A-Za-z_:][\w:]*)?$/;

export class MessageCalls {
  readonly tokens = new TokenTable();
  readonly formats: Formats;
  private readonly known = new Map<ts.Node, MessageCall | undefined>();

  constructor(
    private readonly project: Project,
    private readonly constants: Constants,
  ) {
    this.formats = new Formats(project, constants);
  }

  /** @throws SourceError if it is a log or `tokenizeToBuffer` call, but a faulty one. */
  of(call: ts.CallExpression): MessageCall | undefined {
    if (!this.known.has(call)) this.known.set(call, this.read(call));
    return this.known.get(call);
  }

  /** Enters the call's text in the database. */
  tokenOf(call: ts.CallExpression, message: MessageCall): number {
    if (message.text.includes(STATUS_SPECIFIER)) this.tokens.addStatusNames();
    return this.tokens.add(call, message.text);
  }

  /** The token that a call of `tokenize` stands for, now entered in the database. */
  stringToken(call: ts.CallExpression): number | undefined {
    if (!this.project.isCallOf(call, "core/tokenize.ts", "tokenize")) return undefined;
    const [text, options] = call.arguments.map((each) => this.constants.require(each));
    const { domain = "", mask = -1 } = Object(options) as { domain?: string; mask?: number };
    if (!DOMAIN.test(domain)) {
      throw new SourceError(call, "a domain has letters, digits, _ and :, and no leading digit");
    }
    if ((mask | 0) === 0) throw new SourceError(call, "a mask must keep at least one bit");
    return this.tokens.add(call, String(text), domain, mask);
  }

  /** "log" for the library's log object, a level for one of its methods, through `const` aliases. */
  logPart(expression: ts.Expression): string | undefined {
    const node = unwrap(expression);
    const declaration = this.project.named(node);
    if (declaration) return this.declaredLogPart(declaration);
    if (!isMemberAccess(node) || this.logPart(node.expression) !== "log") return undefined;
    if (ts.isPropertyAccessExpression(node)) return node.name.text;
    const level = this.constants.of(node.argumentExpression)?.value;
    return typeof level === "string" ? level : undefined;
  }

  /** Whether the program puts something of its own in the place of the console or a method of it. */
  get isConsoleReplaced(): boolean {
    return [...CONSOLE_LEVELS.keys()].some((method) =>
      this.constants.changes.writes.patchOf("console", method),
    );
  }

  /** The level, if `call` is one of the console. */
  consoleLevel(call: ts.CallExpression): string | undefined {
    const callee = unwrap(call.expression);
    const level = isMemberAccess(callee) && CONSOLE_LEVELS.get(literalKey(callee));
    if (!level || this.project.globalName(callee.expression) !== "console") return undefined;
    return this.isConsoleReplaced ? undefined : level;
  }

  numberOf(level: string): number | undefined {
    return LEVEL_NUMBERS.get(level);
  }

  isDropped(call: ts.Node, level: string): boolean {
    // The runtime's own reports (boot, crashes) are part of the protocol with the host.
    const isKept = /^purslane\/engines\/(?!globals)/.test(this.project.portablePath(call));
    return (
      !isKept &&
      (this.numberOf(level) as number) <= LOG_LEVELS.indexOf(this.project.settings.logLevel)
    );
  }

  /** The whole string to tokenize. */
  withFields(call: ts.Node, format: string, level: string): string {
    const path = this.project.portablePath(call).replaceAll("%", "%%");
    const inPackage =
      !this.project.userFiles.includes(call.getSourceFile()) &&
      /^.*node_modules\/(((@[^/]+\/)?[^/]+).*)/.exec(path);
    const [file, owner] = inPackage ? [inPackage[1], inPackage[2]] : [path, posix.parse(path).name];
    const module = this.project.isLibrary(call) ? "purslane" : owner;
    const time = this.project.settings.timestamps ? "■time_us♦%llu" : "";
    return `■msg♦${format}■level♦${level.toUpperCase()}■module♦${module}■file♦${file}${time}`;
  }

  private declaredLogPart(declaration: ts.Declaration): string | undefined {
    const isLog = (name: string): boolean =>
      this.project.isLibraryItem(declaration, "core/log.ts", name);
    if (isLog("log") || isLog("crashLog")) return "log";
    const variable = ts.isBindingElement(declaration) ? declaration.parent.parent : declaration;
    if (!ts.isVariableDeclaration(variable) || !isConst(variable) || !variable.initializer) {
      return undefined;
    }
    const part = this.logPart(variable.initializer);
    if (!ts.isBindingElement(declaration)) return part;
    return part === "log"
      ? (declaration.propertyName?.getText() ?? nameOf(declaration))
      : undefined;
  }

  private read(call: ts.CallExpression): MessageCall | undefined {
    if (this.project.isCallOf(call, "core/tokenize.ts", "tokenizeToBuffer")) {
      const [buffer, ...rest] = call.arguments;
      const format = this.formats.read(call, rest, false);
      return { ...format, buffer, encoder: encoderFor(format.args), isDropped: false };
    }
    const ofConsole = this.consoleLevel(call);
    const level = ofConsole ?? this.logPart(call.expression);
    const number = LEVEL_NUMBERS.get(level);
    if (level === undefined || number === undefined) return undefined;

    const format = ofConsole
      ? this.formats.ofConsole(call)
      : this.formats.read(call, call.arguments, true);
    return (
      format && {
        text: this.withFields(call, format.text, level),
        args: format.args,
        encoder: encoderFor(format.args, number),
        isDropped: this.isDropped(call, level),
      }
    );
  }
}
