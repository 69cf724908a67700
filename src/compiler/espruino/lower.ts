// From one modern module to the single line of ES5 that Espruino runs.

import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { transformSync, type TransformOptions } from "esbuild";
import ts from "typescript";
import type { Bundle } from "../bundle.ts";
import { gatherMethods } from "./methods.ts";
import { avoidQuirks } from "./quirks.ts";

export interface Lowered extends Bundle {
  /** Follows a place in `code` through `sourceMap` and every step before it. */
  origin(column: number): { source: string; line: number } | undefined;
}

/** Mentioning it keeps the minifier from naming a variable `of`, which is a keyword in Espruino. */
const RESERVED = "of;";

/** polyfills/language.ts has one that works in Espruino. */
const dropExtendsHelper: ts.TransformerFactory<ts.SourceFile> = () => (file) => {
  const helper = ts.getEmitHelpers(file)?.find(({ name }) => name === "typescript:extends");
  if (helper) ts.removeEmitHelper(file, helper);
  return file;
};

function withTypeScript(code: string, transformers: ts.CustomTransformers): Bundle {
  const { outputText, sourceMapText = "" } = ts.transpileModule(code, {
    fileName: "step.js",
    transformers,
    compilerOptions: {
      target: ts.ScriptTarget.ES5,
      ignoreDeprecations: "6.0",
      module: ts.ModuleKind.ESNext,
      moduleDetection: ts.ModuleDetectionKind.Legacy,
      alwaysStrict: false,
      strict: false,
      removeComments: true,
      sourceMap: true,
    },
  });
  return { code: outputText.replace(/\/\/# sourceMappingURL=.*$/, ""), sourceMap: sourceMapText };
}

function withEsbuild(code: string, options: TransformOptions): Bundle {
  const result = transformSync(code, { target: "es5", sourcemap: "external", ...options });
  return { code: result.code, sourceMap: result.map };
}

/** Each opening shares the first line, so the lines stay where the map before says. */
export function lower(bundle: Bundle, awaitsAtTopLevel: boolean): Lowered {
  const module = awaitsAtTopLevel ? `(async () => {${bundle.code}\n})();` : bundle.code;
  const es5 = withTypeScript(module, { after: [gatherMethods, dropExtendsHelper] });
  const compact = withEsbuild(`(function () {${es5.code}\n})();`, {
    minifySyntax: true,
    treeShaking: true,
  });
  const safe = withTypeScript(compact.code, { before: [avoidQuirks] });
  const final = withEsbuild(safe.code + RESERVED, {
    minifyIdentifiers: true,
    minifyWhitespace: true,
  });

  const maps = [final, safe, compact, es5, bundle].map((step) => new TraceMap(step.sourceMap));
  return {
    code: `${final.code.trimEnd().slice(0, -RESERVED.length)}\n`,
    sourceMap: final.sourceMap,
    origin(column) {
      let place = { source: "", line: 1, column };
      for (const map of maps) {
        const found = originalPositionFor(map, place);
        if (found.line === null) return undefined;
        place = { source: found.source ?? "", line: found.line, column: found.column };
      }
      return place;
    },
  };
}
