// The native compiler: check (check.ts, types.ts), lower (statements.ts and below), emit.

import ts from "typescript";
import type { Constants } from "../constants/constants.ts";
import { MessageCalls } from "../logging/message-calls.ts";
import type { Project } from "../project.ts";
import type { Edits } from "../rewrite/edits.ts";
import type { ExpressionRewriter } from "../rewrite/expressions.ts";
import { isNative, type LiveCode } from "../rewrite/live-code.ts";
import { findTag, walk } from "../syntax.ts";
import { Bindings } from "./bindings.ts";
import { cFunction, emitProgram } from "./emit.ts";
import { Inflows } from "./inflows.ts";
import { Model, type NativeFunction } from "./model.ts";
import { Placement } from "./placement.ts";
import { ScriptBinding } from "./script-binding.ts";
import { lowerFunction } from "./statements.ts";

/** A library function without parameters that the engine's port calls. */
export interface PortHook {
  readonly file: string;
  readonly name: string;
  /** Its C declaration, such as `uint32_t pl_micros(void)`. */
  readonly signature: string;
}

export interface NativeInput {
  readonly project: Project;
  readonly constants: Constants;
  readonly messages: MessageCalls;
  readonly rewriter: ExpressionRewriter;
  readonly live: LiveCode;
  readonly edits: Edits;
  readonly hooks: readonly PortHook[];
}

export interface NativeOutput {
  readonly c: string;
  /** A module that must run before all others. */
  readonly support: string;
  globalFor(declaration: ts.Node): string | undefined;
}

function nativesIn(files: readonly ts.SourceFile[]): ts.Declaration[] {
  const found: ts.Declaration[] = [];
  for (const file of files) {
    walk(file, (node) => {
      const declares =
        ts.isFunctionDeclaration(node) ||
        ts.isMethodDeclaration(node) ||
        ts.isVariableDeclaration(node);
      if (declares && isNative(node)) found.push(node);
      return !declares;
    });
  }
  return found;
}

/** Lowers until nothing changes. `addEntries` runs before each pass. */
function lowerAll(model: Model, addEntries: () => void): void {
  const { problems } = model.project;
  const lower = (fn: NativeFunction): void => {
    if (!fn.isIntrinsic) problems.attempt(() => lowerFunction(model, fn));
  };
  let isBackwards = false;
  do {
    model.hasChanged = false;
    addEntries();
    // Arguments travel down a chain of calls and results up it, each in one pass.
    if (isBackwards) [...model.functions.values()].reverse().forEach(lower);
    else model.functions.forEach(lower);
    isBackwards = !isBackwards;
  } while (model.hasChanged);
}

/** A function that nothing calls yet is refused now, not on the day that it is first used. */
function checkUnused({ project, constants }: NativeInput, used: Model): void {
  const unused = nativesIn(project.userFiles).filter((each) => !used.functions.has(each));
  const model = new Model(project, constants, new MessageCalls(project, constants));
  lowerAll(model, () =>
    unused.forEach((each) => project.problems.attempt(() => model.entry(each))),
  );
}

export function compileNative(input: NativeInput): NativeOutput {
  const { project, live, rewriter } = input;
  const model = new Model(project, input.constants, input.messages);
  const hookItem = ({ file, name }: PortHook): ts.Declaration => project.libraryItem(file, name);
  const withCName = nativesIn(project.files.filter((file) => file.text.includes("@cname")));
  const calledByPort = [
    ...input.hooks.map(hookItem),
    ...withCName.filter((each) => findTag(each, "cname")),
  ];

  const inflows = new Inflows(model);
  lowerAll(model, () => {
    inflows.makeRoom();
    // State is set up by interpreted code, which may in turn call more native functions.
    for (const { declaration } of model.variables.values()) live.keep(declaration);
    for (const encoder of rewriter.encoders.values()) model.encoder(encoder);
    for (const each of [...calledByPort, ...live.boundNatives]) {
      project.problems.attempt(() => model.entry(each));
    }
  });
  checkUnused(input, model);
  project.problems.throwIfAny();

  const placement = new Placement(model, live);
  const bindings = new Bindings(model, placement);
  const script = new ScriptBinding(model, bindings, live, input.edits);
  const support = script.bind(rewriter);
  const hooks = input.hooks.map((hook) => {
    const keyword = hook.signature.startsWith("void") ? "" : "return ";
    return cFunction(hook.signature, [`${keyword}${model.function(hookItem(hook)).name}();`]);
  });
  return {
    c: [emitProgram(model, placement), ...hooks, bindings.emit()].join("\n"),
    support,
    globalFor: (declaration) => script.globalFor(declaration),
  };
}
