// Bundles the page in src/web, for the server and as static files.
import { readFileSync } from "node:fs";
import { build } from "esbuild";
import { PACKAGE_ROOT, sourcePath } from "../../base/package-root.ts";

export interface PageFile {
  readonly type: string;
  readonly content: Uint8Array;
}

export const INDEX = "index.html";

/** By name. The script is a classic one, as a module would not load from a `file:` address. */
export async function bundlePage({
  isServed,
}: {
  isServed: boolean;
}): Promise<Map<string, PageFile>> {
  const { outputFiles } = await build({
    absWorkingDir: PACKAGE_ROOT,
    entryPoints: { console: sourcePath("web/main.tsx") },
    outdir: "page",
    write: false,
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2022",
    tsconfigRaw: { compilerOptions: { jsx: "react-jsx", jsxImportSource: "preact" } },
    define: { IS_SERVED: String(isServed) },
    logLevel: "silent",
  });
  const output = (extension: string): Uint8Array =>
    outputFiles.filter(({ path }) => path.endsWith(extension))[0].contents;
  return new Map([
    [INDEX, { type: "text/html", content: readFileSync(sourcePath(`web/${INDEX}`)) }],
    ["console.js", { type: "text/javascript", content: output(".js") }],
    ["console.css", { type: "text/css", content: output(".css") }],
  ]);
}
