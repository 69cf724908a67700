// Joins the rewritten modules into one script.

import { isBuiltin } from "node:module";
import { dirname, extname, resolve } from "node:path";
import { build, type BuildFailure, type BuildOptions, type Loader, type Plugin } from "esbuild";
import { withoutGlobalLookups } from "./globals/absent.ts";
import { shownPath } from "./problems.ts";
import { fileNameOf } from "./program.ts";
import type { Project } from "./project.ts";
import { withoutNeedlessNaming } from "./rewrite/names.ts";
import { SUPPORT } from "./source-names.ts";

export interface Bundle {
  /** An ES module with no imports or exports, unless the engine asks for them. */
  readonly code: string;
  /** Its sources are relative to the project root. */
  readonly sourceMap: string;
}

export interface BundleInput {
  /** Generated modules that run before the roots. */
  readonly support: readonly string[];
  readonly sources: ReadonlyMap<string, string>;
  /** The text of a package's file, if it is not what is on the disk. */
  packageText(fileName: string): string | undefined;
  /** A trial leaves out the modules that the engine's own build may link. */
  readonly isTrial?: boolean;
  readonly keepsExports?: boolean;
  /** Whether the program can see what its functions and classes are called. */
  readonly keepsNames: boolean;
  readonly options: BuildOptions;
}

const NEEDS_SOURCE =
  "code that imports Purslane must reach the build as source; " +
  "point this package's `exports` at its .ts files";

/** What packages expect any bundler to give them. */
const NODE_NAMES = { global: "globalThis", "process.env.NODE_ENV": '"production"' };

/** A direct `eval`, even one that never runs, would make the engine keep every variable by name. */
const INDIRECT_EVAL = { eval: "globalThis.eval" };

function sourcesPlugin(project: Project, input: BundleInput): Plugin {
  return {
    name: "purslane",
    setup(bundler) {
      bundler.onResolve({ filter: /./ }, ({ path, importer }) => {
        if (path.startsWith(`${SUPPORT}:`)) return { path: path.slice(-1), namespace: SUPPORT };
        const found = project.loaded.resolveImport(fileNameOf(importer), path);
        const resolved = found ?? path;
        if (input.sources.has(resolved)) return { path: resolved, sideEffects: true };
        if (input.isTrial && !found && input.sources.has(fileNameOf(importer)))
          return { external: true };
        // Bundled as it is, such a file would get the library for Node, whose logs go nowhere.
        return path.startsWith("purslane/") ? { errors: [{ text: NEEDS_SOURCE }] } : undefined;
      });
      bundler.onLoad({ filter: /./, namespace: SUPPORT }, ({ path }) => ({
        contents: input.support[Number(path)],
      }));
      bundler.onLoad({ filter: /./, namespace: "file" }, ({ path }) => {
        const contents = input.sources.get(fileNameOf(path)) ?? input.packageText(fileNameOf(path));
        const loader: Loader = extname(path).endsWith("js") ? "js" : "ts";
        return contents === undefined ? undefined : { contents, loader, resolveDir: dirname(path) };
      });
    },
  };
}

export async function bundle(project: Project, input: BundleInput): Promise<Bundle> {
  const modules = [...input.support.map((_, i) => `${SUPPORT}:${i}`), ...project.roots];
  const statements = modules.map((path) => `import ${JSON.stringify(path)};`);
  if (input.keepsExports) statements.push(`export * from ${JSON.stringify(modules.at(-1))};`);
  const { root } = project.settings;
  try {
    const { outputFiles = [] } = await build({
      stdin: { contents: statements.join("\n") },
      bundle: true,
      write: false,
      format: "esm",
      platform: "neutral",
      mainFields: ["module", "main"],
      target: "es2022",
      charset: "utf8",
      legalComments: "none",
      sourcemap: "external",
      sourcesContent: false,
      absWorkingDir: root,
      outfile: "bundle.js",
      logLevel: "silent",
      keepNames: input.keepsNames,
      plugins: [sourcesPlugin(project, input)],
      ...input.options,
      define: { ...NODE_NAMES, ...INDIRECT_EVAL, ...input.options.define },
    });
    const output = (suffix: string): string =>
      outputFiles.find((file) => file.path.endsWith(suffix))?.text ?? "";
    const code = input.keepsNames ? withoutNeedlessNaming(output(".js")) : output(".js");
    return { code: withoutGlobalLookups(code), sourceMap: output(".map") };
  } catch (error) {
    for (const { location, text } of (error as Partial<BuildFailure>).errors ?? []) {
      const place = location && {
        file: shownPath(resolve(root, location.file)),
        line: location.line,
      };
      const isOfNode = isBuiltin(/^Could not resolve "(.*)"/.exec(text)?.[1] ?? "");
      const message = isOfNode ? `${text}: firmware has none of Node's modules` : text;
      project.problems.report({ severity: "error", message, ...place });
    }
    project.problems.throwIfAny();
    throw error;
  }
}
