// Joins the rewritten modules into one script.

import { dirname, extname, resolve } from "node:path";
import { build, type BuildFailure, type BuildOptions, type Loader, type Plugin } from "esbuild";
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
  readonly keepsExports?: boolean;
  /** Whether the program can see what its functions and classes are called. */
  readonly keepsNames: boolean;
  readonly options: BuildOptions;
}

const NEEDS_SOURCE =
  "code that imports Purslane must reach the build as source; " +
  "point this package's `exports` at its .ts files";

function sourcesPlugin(project: Project, input: BundleInput): Plugin {
  return {
    name: "purslane",
    setup(bundler) {
      bundler.onResolve({ filter: /./ }, ({ path, importer }) => {
        if (path.startsWith(`${SUPPORT}:`)) return { path: path.slice(-1), namespace: SUPPORT };
        const resolved = project.loaded.resolveImport(fileNameOf(importer), path) ?? path;
        if (input.sources.has(resolved)) return { path: resolved, sideEffects: true };
        // Bundled as it is, such a file would get the library for Node, whose logs go nowhere.
        return path.startsWith("purslane/") ? { errors: [{ text: NEEDS_SOURCE }] } : undefined;
      });
      bundler.onLoad({ filter: /./, namespace: SUPPORT }, ({ path }) => ({
        contents: input.support[Number(path)],
      }));
      bundler.onLoad({ filter: /./, namespace: "file" }, ({ path }) => {
        const contents = input.sources.get(fileNameOf(path));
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
    });
    const output = (suffix: string): string =>
      outputFiles.find((file) => file.path.endsWith(suffix))?.text ?? "";
    const code = input.keepsNames ? withoutNeedlessNaming(output(".js")) : output(".js");
    return { code, sourceMap: output(".map") };
  } catch (error) {
    for (const { location, text } of (error as Partial<BuildFailure>).errors ?? []) {
      const place = location && `${shownPath(resolve(root, location.file))}:${location.line}: `;
      project.problems.addText(`${place ?? ""}${text}`);
    }
    project.problems.throwIfAny();
    throw error;
  }
}
