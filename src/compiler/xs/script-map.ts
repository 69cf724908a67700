// From a line of the bundled script to the TypeScript that it came from.
import { decodedMappings, TraceMap } from "@jridgewell/trace-mapping";
import { UserError } from "../../base/errors.ts";
import type { SourceFile } from "../../formats/debug-info.ts";

export interface SourcePlace {
  /** An index into `files`. */
  readonly file: number;
  readonly line: number;
}

export class ScriptMap {
  readonly files: readonly SourceFile[];
  private readonly map: TraceMap;

  constructor(
    sourceMap: string,
    describe: (source: string) => SourceFile = (path) => ({ path, library: false }),
  ) {
    this.map = new TraceMap(sourceMap);
    // A source map names its sources by URL.
    this.files = this.map.sources.map((source) => describe(decodeURIComponent(source ?? "")));
  }

  /** XS knows only lines, so a line of script counts as the place where it starts. */
  placeOf(scriptLine: number): SourcePlace | undefined {
    const segments = decodedMappings(this.map)[scriptLine - 1] ?? [];
    // esbuild repeats the previous line's last place at column 0 of an indented line.
    const segment =
      segments.find(([column]) => column > 0 && segments[0][0] === 0) ?? segments.at(0);
    return segment && segment.length !== 1 ? { file: segment[1], line: segment[2] + 1 } : undefined;
  }

  /** The name in the source of a function that the bundler may have renamed, as `turn2` or `_Pump`. */
  originalName(scriptLine: number, name: string): string {
    const segments = decodedMappings(this.map)[scriptLine - 1] ?? [];
    const renamed = segments.flatMap((segment) =>
      segment.length === 5 ? this.map.names[segment[4]] : [],
    );
    const isOriginal = (original: string): boolean =>
      name.includes(original) && /^_?\d*$/.test(name.replace(original, ""));
    return renamed.find(isOriginal) ?? name;
  }

  error(scriptLine: number, message: string): UserError {
    const place = this.placeOf(scriptLine);
    const where = place
      ? `${this.files[place.file].path}:${place.line}`
      : `bundle line ${scriptLine}`;
    return new UserError(`${where}: ${message}`);
  }
}
