// From one modern module to the single line, of little more than ES5, that Espruino runs.

import { eachMapping, originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { transformSync, type TransformOptions } from "esbuild";
import ts from "typescript";
import type { Bundle } from "../bundle.ts";
import { flattenClasses, gatherMethods } from "./classes.ts";
import { avoidQuirks } from "./quirks.ts";
import { freeSetUp } from "./set-up.ts";
import { withShorthand } from "./shorthand.ts";
import { moveSingleUses } from "./single-use.ts";

interface Place {
  readonly offset: number;
  /** Absent for generated code. */
  readonly origin?: { readonly source: string; readonly line: number };
}

export interface Lowered {
  readonly code: string;
  readonly functionCount: number;
  /** Sorted by offset. */
  readonly places: readonly Place[];
}

/** A statement from which on the bundle may await. The polyfills must have run by then. */
export const ASYNC_FROM_HERE = "$asyncFromHere();";

/** Mentioned so that the minifier gives no variable the engine's keyword `of` or its global `E`. */
const RESERVED = "of;E;";
/** The script is in a function for the minifier's sake. Outside one, each function takes less RAM. */
const OPENING = "(function(){";
const CLOSING = `})();${RESERVED}`;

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
      sourceMap: true,
    },
  });
  return { code: outputText.replace(/\/\/# sourceMappingURL=.*$/, ""), sourceMap: sourceMapText };
}

function withEsbuild(code: string, options: TransformOptions): Bundle {
  const result = transformSync(code, { target: "es5", sourcemap: "external", ...options });
  return { code: result.code, sourceMap: result.map };
}

function originOf(maps: readonly TraceMap[], column: number): Place["origin"] {
  let place = { source: "", line: 1, column };
  for (const map of maps) {
    const found = originalPositionFor(map, place);
    if (found.line === null) return undefined;
    place = { source: found.source ?? "", line: found.line, column: found.column };
  }
  return place;
}

/** Each opening shares the first line, so the lines stay where the map before says. */
export function lower(bundle: Bundle): Lowered {
  const [before, after] = bundle.code.split(`\n${ASYNC_FROM_HERE}`);
  const module = after === undefined ? before : `${before}\n(async () => {${after}\n})();`;
  const es5 = withTypeScript(module, { after: [gatherMethods, dropExtendsHelper] });
  const flat = withTypeScript(es5.code, { before: [flattenClasses] });
  const compact = withEsbuild(`${OPENING}${flat.code}\n})();`, {
    minifySyntax: true,
    legalComments: "none",
    treeShaking: true,
  });
  const safe = withTypeScript(compact.code, { before: [avoidQuirks] });
  const moved = withTypeScript(safe.code, { before: [moveSingleUses] });
  const lean = withTypeScript(moved.code, { before: [freeSetUp] });
  const final = withEsbuild(lean.code + RESERVED, {
    minifyIdentifiers: true,
    minifyWhitespace: true,
  });

  const maps = [final, lean, moved, safe, compact, flat, es5, bundle].map(
    (step) => new TraceMap(step.sourceMap),
  );
  const script = final.code.trimEnd();
  if (!script.startsWith(OPENING) || !script.endsWith(CLOSING) || script.includes("\n")) {
    throw new Error("the minifier changed the shape of the script");
  }
  const functionCount = (script.match(/\bfunction\b/g)?.length ?? 0) - 1;
  const { code, move } = withShorthand(script.slice(OPENING.length, -CLOSING.length));
  const places: Place[] = [];
  eachMapping(maps[0], ({ generatedColumn: column }) => {
    places.push({
      offset: move(Math.max(0, column - OPENING.length)),
      origin: originOf(maps, column),
    });
  });
  return { code: `${code}\n`, places, functionCount };
}
