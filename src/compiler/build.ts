import { mkdirSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import writeFileAtomic from "write-file-atomic";
import type { BoardInfo, Engine } from "../boards/catalog.ts";
import { findBoard, isBoardPath } from "../formats/boards.ts";
import { UserError } from "../base/errors.ts";
import { formatCsv } from "../formats/tokens/csv.ts";
import { TokenDatabase } from "../formats/tokens/database.ts";
import { addToDatabaseFile } from "../formats/tokens/files.ts";
import type { Backend, Linked, LinkJob } from "./backend.ts";
import { compile } from "./compile.ts";
import type { Problem } from "./problems.ts";
import { resolveSettings, type ProjectSettings, type Settings } from "./settings.ts";

export interface BuildRequest {
  readonly entry?: string;
  readonly board?: string;
  readonly engine?: string;
  /** Defaults to `build` in the working folder. */
  readonly outDir?: string;
  /** These win over purslane.json. */
  readonly settings?: Partial<Settings>;
}

export interface BuildResult extends Linked {
  readonly board: BoardInfo;
  readonly engine: Engine;
  readonly settings: ProjectSettings;
  readonly outDir: string;
  readonly tokensPath: string;
  /** The user's files that went into the build. */
  readonly inputs: readonly string[];
  readonly warnings: readonly Problem[];
}

const BACKENDS: Record<Engine, () => Promise<{ backend: Backend }>> = {
  xs: () => import("./xs/backend.ts"),
  espruino: () => import("./espruino/backend.ts"),
  moddable: () => import("./moddable/backend.ts"),
};

/** All of the build but the engine's last step. */
export async function compileRequest(
  request: BuildRequest,
): Promise<Omit<LinkJob, "outDir"> & { backend: Backend }> {
  const { entry, board: boardName, engine: engineName } = request;
  const given = Object.entries({ entry, board: boardName, engine: engineName });
  const settings = resolveSettings({
    ...request.settings,
    ...Object.fromEntries(given.filter(([, value]) => value !== undefined)),
  });
  const { engine } = settings;
  const board = findBoard(settings.board);
  if (!board.engines.includes(engine)) {
    throw new UserError(
      `${board.name} needs --engine ${board.engines.join(" or ")}, not ${engine}`,
    );
  }

  const { backend } = await BACKENDS[engine]();
  return { backend, board, settings, compiled: await compile(settings, backend.profile(board)) };
}

async function linkClearOfStore(backend: Backend, job: LinkJob): Promise<Linked> {
  if (!job.compiled.hasStore) return backend.link(job);
  const { board, settings } = job;
  const flash = { ...board.flash, bytes: Math.max(0, board.flash.bytes - settings.storageBytes) };
  const note = `the last ${settings.storageBytes / 1024} KB of flash hold the store (storageBytes)`;
  try {
    const linked = await backend.link({ ...job, board: { ...board, flash } });
    return { ...linked, report: `${linked.report.trimEnd()}\nBesides, ${note}.\n` };
  } catch (error) {
    if (!(error instanceof UserError && error.message.includes("more flash"))) throw error;
    throw new UserError(`${error.message}, since ${note}`, { cause: error });
  }
}

export async function build(request: BuildRequest): Promise<BuildResult> {
  const { backend, board, settings, compiled } = await compileRequest(request);
  const { engine } = settings;
  const outDir = resolve(request.outDir ?? "build");
  const tokens = new TokenDatabase(compiled.tokens);
  const linked = await linkClearOfStore(backend, { board, settings, compiled, outDir });

  mkdirSync(outDir, { recursive: true });
  const tokensPath = join(outDir, "tokens.csv");
  const protoPaths = compiled.protoPaths.map((path) => relative(outDir, path));
  writeFileAtomic.sync(tokensPath, formatCsv(tokens), { fsync: false });
  writeFileAtomic.sync(join(outDir, "protos.json"), JSON.stringify(protoPaths), { fsync: false });
  if (settings.tokenDatabase) addToDatabaseFile(settings.tokenDatabase, tokens);
  const { warnings } = compiled;
  const inputs = [...compiled.inputs, ...[settings.board].filter(isBoardPath)];
  return { ...linked, board, engine, settings, outDir, tokensPath, inputs, warnings };
}
