// The native compiler: lower (lowering/) until the model is stable, report, emit, and bind (binding/).

import ts from "typescript";
import type { Constants } from "../constants/constants.ts";
import { MessageCalls } from "../logging/message-calls.ts";
import { SourceError } from "../problems.ts";
import type { Project } from "../project.ts";
import type { Edits } from "../rewrite/edits.ts";
import type { ExpressionRewriter } from "../rewrite/expressions.ts";
import { isNative, type LiveCode } from "../rewrite/live-code.ts";
import { findTag, nameOf, topLevelStatement, walk } from "../syntax.ts";
import { Bindings } from "./binding/bindings.ts";
import { ScriptBinding } from "./binding/script-binding.ts";
import { isField, isStatic, ownerOf } from "./classes.ts";
import { cFunction, emitProgram } from "./emit.ts";
import { declaredVersion, encoderSteps, entryOf, type Entry } from "./entries.ts";
import { findingsIn } from "./findings.ts";
import { closureOf, codeOf, type NativeFunction } from "./functions.ts";
import { handlersAmong, type Handler } from "./handlers.ts";
import { Inflows } from "./inflows.ts";
import { Model } from "./model.ts";
import { Placement } from "./placement.ts";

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
  /** Whether a field or a variable lives in C. */
  holds(declaration: ts.Node): boolean;
}

/** The outcome of a pass. */
interface Program {
  readonly model: Model;
  readonly entries: readonly Entry[];
  /** What the port and the encoders call. */
  readonly others: readonly NativeFunction[];
  readonly handlers: readonly Handler[];
  /** Of functions that could not even be started on. */
  readonly refusals: readonly SourceError[];
}

function nativesIn(files: readonly ts.SourceFile[]): ts.Declaration[] {
  const found: ts.Declaration[] = [];
  for (const file of files) {
    walk(file, (node) => {
      if (codeOf(node) && isNative(node)) found.push(node as ts.Declaration);
      return !codeOf(node);
    });
  }
  return found;
}

/** What is learnt goes at least one call or variable further in each pass. */
const MAX_PASSES = 1000;

function untilStable<Result>(model: Model, pass: () => Result): Result {
  for (let count = 0; count < MAX_PASSES; count++) {
    model.hasChanged = false;
    model.functions.reached.clear();
    const result = pass();
    if (!model.hasChanged) return result;
  }
  throw new Error(
    `the native compiler did not settle in ${MAX_PASSES} passes, which is its own fault`,
  );
}

function entriesOf(model: Model, declarations: Iterable<ts.Declaration>): Program {
  const refusals: SourceError[] = [];
  const entries = [...declarations].flatMap((each) => {
    try {
      return [entryOf(model, each)];
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      refusals.push(error);
      return [];
    }
  });
  return { model, entries, others: [], handlers: [], refusals };
}

function rootsOf({ entries, others }: Program): NativeFunction[] {
  return [...entries.flatMap(({ versions }) => versions), ...others];
}

function refusalsOf(program: Program): SourceError[] {
  const { model, handlers } = program;
  return [
    ...program.refusals,
    ...findingsIn(model, rootsOf(program), (lowered) => lowered.refusals),
    ...findingsIn(
      model,
      handlers.map(({ fn }) => fn),
      (lowered) => lowered.engineUses,
    ),
  ];
}

/**
 * The library's functions stay interpreted where they could meet a user's own implementation or
 * override, which must go on working as it was written.
 */
function yieldingIn({ model, entries, handlers }: Program): ts.Declaration[] {
  const yielding = entries.filter(
    ({ declaration, versions }) =>
      model.project.isLibrary(declaration) &&
      !handlers.some(({ fn, isCertain }) => isCertain && fn === versions[0]) &&
      closureOf(versions).some(({ lowered }) => lowered.meetsInterpreted),
  );
  return yielding.map(({ declaration }) => declaration);
}

/** Stops as soon as a function has to yield, since the state that it needed must then be forgotten. */
function lowerProgram(
  input: NativeInput,
  calledByPort: readonly ts.Declaration[],
  inflows: Inflows,
): Program {
  const { project, live, rewriter } = input;
  const model = new Model(project, input.constants, input.messages, (each) =>
    live.statements.has(each),
  );
  const liveClassCount = (): number => model.classes.all.filter(model.isLive).length;
  return untilStable(model, () => {
    const before = live.statements.size + live.boundNatives.size + rewriter.encoders.size;
    const classCount = liveClassCount();
    const program = entriesOf(model, live.boundNatives);
    const others = [
      ...calledByPort.map((each) => declaredVersion(model, each)),
      ...[...rewriter.encoders.values(), ...model.encoders.values()].flatMap((each) =>
        encoderSteps(model, each),
      ),
    ];
    const handlers = handlersAmong(model, live, program.entries);
    for (const { lowered } of closureOf(handlers.map(({ fn }) => fn))) {
      for (const state of lowered.states) model.update(state, "isShared", true);
    }
    inflows.makeRoom(model);
    // State is set up by interpreted code, which may in turn call more native functions.
    for (const { declaration } of model.states.variables) {
      live.keep(ts.isClassElement(declaration) ? declaration.parent : declaration);
    }
    for (const owner of model.constructed) live.keep(owner);
    live.keepMethodsNamed(model.spelled);
    model.hasChanged ||=
      live.statements.size + live.boundNatives.size + rewriter.encoders.size > before;
    if (liveClassCount() > classCount) model.noteChange(model);
    const outcome = { ...program, others, handlers };
    model.hasChanged &&= yieldingIn(outcome).length === 0;
    return outcome;
  });
}

function lowerWhatCanBeNative(
  input: NativeInput,
  calledByPort: readonly ts.Declaration[],
): Program {
  const inflows = new Inflows(input.project, input.constants);
  for (;;) {
    const program = lowerProgram(input, calledByPort, inflows);
    const yielding = yieldingIn(program);
    if (yielding.length === 0) return program;
    for (const declaration of yielding) input.live.interpret(declaration);
  }
}

/** Lowers functions on their own, as if every class of the program were in use. */
function lowerApart(
  project: Project,
  constants: Constants,
  declarations: readonly ts.Declaration[],
): Program {
  const model = new Model(project, constants, new MessageCalls(project, constants));
  return untilStable(model, () => entriesOf(model, declarations));
}

export interface Verdict {
  /** Empty if it would be taken. */
  readonly obstacles: readonly SourceError[];
  /** What would still run at the engine's speed. */
  readonly engineCalls: readonly ts.Node[];
}

/**
 * What would come of marking a function `@native`.
 * @param declaration a function, a method, an accessor, or the variable of a `const` arrow function.
 */
export function nativeVerdict(
  project: Project,
  constants: Constants,
  declaration: ts.Declaration,
): Verdict {
  const refused = (why: string): Verdict => ({
    obstacles: [new SourceError(declaration, why)],
    engineCalls: [],
  });
  const isMember = ts.isClassDeclaration(declaration.parent);
  if (ts.isConstructorDeclaration(declaration))
    return refused("a constructor takes no mark; move its work to a method");
  if (!codeOf(declaration) || !topLevelStatement(isMember ? declaration.parent : declaration))
    return refused("@native marks a top-level function, or a method of a top-level class");
  const program = lowerApart(project, constants, [declaration]);
  const engineCalls = closureOf(rootsOf(program)).flatMap(({ lowered }) => lowered.engineCalls);
  return { obstacles: refusalsOf(program), engineCalls };
}

function report(project: Project, program: Program): void {
  for (const { node, message } of refusalsOf(program)) project.problems.add(node, message);
  const usual = rootsOf(program).filter((fn) => !fn.isSpare && !project.isLibrary(fn.declaration));
  for (const { lowered } of closureOf(usual)) {
    const warnings = lowered.warnings.filter(({ node }) => !project.isLibrary(node));
    for (const { node, message } of warnings) project.problems.warn(node, message);
  }
}

export function compileNative(input: NativeInput): NativeOutput {
  const { project, live } = input;
  const hookItem = ({ file, name }: PortHook): ts.Declaration => project.libraryItem(file, name);
  const withCName = nativesIn(project.files.filter((file) => file.text.includes("@cname")));
  const calledByPort = [
    ...input.hooks.map(hookItem),
    ...withCName.filter((each) => findTag(each, "cname")),
  ];
  const program = lowerWhatCanBeNative(input, calledByPort);
  const { model, entries } = program;
  const functions = closureOf(rootsOf(program));
  report(project, program);
  // A function that nothing calls yet is refused now, not on the day that it is first used.
  const used = new Set([...functions.map((fn) => fn.declaration), ...live.boundNatives]);
  const unused = nativesIn(project.userFiles).filter((each) => !used.has(each));
  if (unused.length > 0) report(project, lowerApart(project, input.constants, unused));
  project.problems.throwIfAny();

  const handlers = program.handlers.map(({ fn }) => fn);
  const placement = new Placement(model, functions, entries, handlers);
  const bindings = new Bindings(model, placement, handlers);
  const script = new ScriptBinding(model, bindings, live, input.edits);
  const support = script.bind(entries, input.rewriter);
  const hooks = input.hooks.map((hook) => {
    const keyword = hook.signature.startsWith("void") ? "" : "return ";
    const { name } = declaredVersion(model, hookItem(hook));
    if (hook.name !== "startChip") return cFunction(hook.signature, [`${keyword}${name}();`]);
    // Through a pointer, so that no use of the FPU is inlined ahead of its start.
    return cFunction(hook.signature, [
      "PL_ENABLE_FPU();",
      `__typeof__(${name})* volatile start = ${name};`,
      "start();",
    ]);
  });
  // The bindings come first here, since they add tables and types.
  const bridge = bindings.emit();
  return {
    c: [emitProgram(model, functions, entries, placement), ...hooks, bridge].join("\n"),
    support,
    globalFor: (declaration) => script.globalFor(declaration),
    holds(declaration) {
      // A field that a subclass declares again is the one above it.
      const isOfInstance = isField(declaration) && !isStatic(declaration);
      const first =
        isOfInstance && model.classes.resolve(ownerOf(declaration), nameOf(declaration), false);
      return model.states.all.some((each) => each.declaration === (first || declaration));
    },
  };
}
