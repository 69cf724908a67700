// From TypeScript to one script, the C of its native part, and its tokens.

import { createHash } from "node:crypto";
import type { BuildOptions } from "esbuild";
import { findBoard } from "../formats/boards.ts";
import type { TokenEntry } from "../formats/tokens/database.ts";
import { boardSource } from "./board-source.ts";
import { bundle, type Bundle } from "./bundle.ts";
import { checkPins } from "./checks/pins.ts";
import { SourceChecks } from "./checks/source-checks.ts";
import { checkDepth, checkTypes } from "./checks/types.ts";
import { Constants } from "./constants/constants.ts";
import { checkAbsentGlobals, type EngineGlobals } from "./globals/absent.ts";
import { Packages } from "./globals/packages.ts";
import { providersFor } from "./globals/provided.ts";
import { ScriptScan } from "./globals/script-scan.ts";
import { MessageCalls } from "./logging/message-calls.ts";
import { compileNative, type PortHook } from "./native/compile.ts";
import type { Problem } from "./problems.ts";
import { fileNameOf, libraryFileName, loadProgram } from "./program.ts";
import { Project } from "./project.ts";
import { defineFields } from "./rewrite/class-fields.ts";
import { removeDeadCode } from "./rewrite/dead-code.ts";
import { Edits } from "./rewrite/edits.ts";
import { ExpressionRewriter } from "./rewrite/expressions.ts";
import { LiveCode } from "./rewrite/live-code.ts";
import { readsFunctionNames } from "./rewrite/names.ts";
import { plainEncoders, plainTables } from "./rewrite/plain-support.ts";
import { deviceSettingsSource, isXsOnRp2040, type ProjectSettings } from "./settings.ts";
import { awaitsAtTopLevel } from "./syntax.ts";

/** All that differs by engine before linking. Paths are relative to src/. */
export interface EngineProfile {
  /** Library file to the one that takes its place. The board's file is bound for every engine. */
  readonly bindings: Readonly<Record<string, string>>;
  /** Modules that run before the entry. */
  readonly prelude: readonly string[];
  readonly declarations?: readonly string[];
  /** Present if `@native` functions become C. */
  readonly native?: { readonly hooks: readonly PortHook[] };
  /** Whether other modules can import what the entry exports. */
  readonly keepsExports?: boolean;
  /** Absent if the build cannot know what globals there will be. */
  readonly globals?: EngineGlobals;
  readonly lacksFunctionNames?: boolean;
  readonly bundleOptions?: BuildOptions;
  /** Refuses what the engine cannot have, before native code finds a more obscure fault in it. */
  refuse?(project: Project, live: LiveCode): void;
  /** May refuse or edit the code that is left after folding and tokenizing. */
  adapt?(project: Project, live: LiveCode, edits: Edits): void;
}

export interface Compiled extends Bundle {
  /** Empty unless the engine compiles native code. */
  readonly nativeC: string;
  readonly tokens: readonly TokenEntry[];
  readonly logLines: Record<string, number>;
  readonly buildId: number;
  readonly awaitsAtTopLevel: boolean;
  readonly hasStore: boolean;
  /** The files to watch for changes. */
  readonly inputs: readonly string[];
  readonly protoPaths: readonly string[];
  readonly warnings: readonly Problem[];
}

const STORE = "drivers/rp2040/storage.ts";
const USB_CONSOLE_BINDINGS = {
  "engines/shared/console-reader.ts": "engines/xs/usb-console-reader.ts",
};

export function loadProject(settings: ProjectSettings, profile: EngineProfile): Project {
  const roots = [...profile.prelude.map(libraryFileName), fileNameOf(settings.entry)];
  const board = findBoard(settings.board);
  const { wiring } = board;
  const bindings = {
    ...(!wiring && { "boards/current.ts": `boards/${board.name}.ts` }),
    ...(settings.console === "usb" && USB_CONSOLE_BINDINGS),
    ...(isXsOnRp2040(settings) && { "io/storage/current.ts": STORE }),
    ...profile.bindings,
  };
  const generated = {
    "core/settings.ts": deviceSettingsSource(settings),
    ...(wiring && { "boards/current.ts": boardSource(board, wiring, settings.console) }),
  };
  const loaded = loadProgram({
    roots,
    bindings,
    generated,
    declarations: profile.declarations ?? [],
    moreRoots: providersFor,
  });
  return new Project(loaded, loaded.roots, settings, bindings);
}

/** The same sources and settings give the same id on every machine. */
function buildIdOf(project: Project): number {
  const { board, engine, logLevel } = project.settings;
  const hash = createHash("sha256").update([findBoard(board).name, engine, logLevel].join());
  for (const file of project.files) hash.update(project.portablePath(file)).update(file.text);
  return hash.digest().readUInt32LE();
}

export async function compile(
  settings: ProjectSettings,
  profile: EngineProfile,
): Promise<Compiled> {
  const project = loadProject(settings, profile);
  const { problems } = project;
  checkDepth(project);
  problems.throwIfAny();
  checkTypes(project);
  problems.throwIfAny();

  const constants = new Constants(project);
  const messages = new MessageCalls(project, constants);
  new SourceChecks(project, constants, messages).run();
  checkPins(project, constants);
  problems.throwIfAny();

  const edits = new Edits();
  const rewriter = new ExpressionRewriter(project, constants, messages, edits);
  const live = new LiveCode(project, constants, messages, rewriter, !!profile.native);
  const packages = new Packages(project, messages);
  if (project.hasOpaqueModules) await packages.survey(rewriter, profile.bundleOptions ?? {});
  if (profile.keepsExports) live.keepEntryExports();
  live.keepEffects();
  if (profile.refuse) {
    profile.refuse(project, live);
    problems.throwIfAny();
  }
  const native =
    profile.native &&
    compileNative({ project, constants, messages, rewriter, live, edits, ...profile.native });
  if (!native) {
    for (const { file, steps } of rewriter.encoders.values()) {
      for (const step of steps) live.keep(project.libraryItem(file, step));
    }
  }
  profile.adapt?.(project, live, edits);
  problems.throwIfAny();
  removeDeadCode(project, live, edits, (declaration) => native?.globalFor(declaration));

  if (!profile.lacksFunctionNames) defineFields(project, edits, (field) => !!native?.holds(field));

  const buildId = buildIdOf(project);
  const bundled = await bundle(project, {
    support: native ? [native.support] : [plainTables(rewriter), plainEncoders(rewriter)],
    sources: new Map(project.files.map((file) => [file.fileName, edits.apply(file)])),
    packageText: packages.textOf,
    keepsExports: profile.keepsExports,
    keepsNames: !profile.lacksFunctionNames && readsFunctionNames(project, live),
    options: {
      // Fields that live in C are accessors, which a defined field would hide.
      tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
      ...profile.bundleOptions,
      define: { $buildId: String(buildId), ...profile.bundleOptions?.define },
    },
  });
  if (profile.globals)
    checkAbsentGlobals(project, new ScriptScan(bundled, settings.root), profile.globals);
  problems.throwIfAny();
  return {
    ...bundled,
    nativeC: native?.c ?? "",
    tokens: messages.tokens.entries(),
    logLines: messages.tokens.lines(),
    buildId,
    awaitsAtTopLevel: project.userFiles.some(awaitsAtTopLevel),
    hasStore: project.files.some(({ fileName }) => fileName === libraryFileName(STORE)),
    inputs: project.inputs,
    protoPaths: project.loaded.protoPaths,
    warnings: problems.warnings,
  };
}
