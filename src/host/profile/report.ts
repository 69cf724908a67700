// Where the cycles went, as data and as text.
import { safeLine } from "../../base/terminal.ts";
import type { Activity, Profiler } from "./profiler.ts";
import type { Advice, SourceFunction, SourceFunctions } from "./source-functions.ts";

const SHOWN_ROWS = 12;
const SHOWN_OBSTACLES = 3;
const EXCERPT_LENGTH = 60;
/** Of the cycles awake. Below it, native code would gain nothing that shows. */
const HOT_SHARE = 0.02;

/** Only a hot interpreted function of the application gets advice. */
interface FunctionCycles extends Partial<Advice> {
  readonly name: string;
  readonly file: string;
  readonly line: number;
  readonly native: boolean;
  /** In the function itself and the built-ins that it calls; and with the functions that it calls. */
  readonly cycles: number;
  readonly totalCycles: number;
}

interface LineCycles {
  readonly file: string;
  readonly line: number;
  /** With those of the library under it. */
  readonly cycles: number;
  readonly text: string;
}

/** With `--json`, this is the last line. */
export interface ProfileEvent {
  readonly event: "profile";
  readonly cycles: Readonly<Record<Activity, number>>;
  readonly functions: readonly FunctionCycles[];
  readonly lines: readonly LineCycles[];
  readonly path: string;
}

const sum = (numbers: readonly number[]): number => numbers.reduce((a, b) => a + b, 0);
const awakeOf = (cycles: ProfileEvent["cycles"]): number =>
  sum(Object.values(cycles)) - cycles.sleep;

export function summarize({ root }: Profiler, source: SourceFunctions, path: string): ProfileEvent {
  const cycles = { interpreted: 0, native: 0, engine: 0, collections: 0, interrupts: 0, sleep: 0 };
  const ofFunctions = new Map<SourceFunction, { cycles: number; totalCycles: number }>();
  const ofLines = new Map<string, LineCycles>();
  for (const [node, places] of root.walk()) {
    cycles[node.activity] += node.cycles;
    if (node.cycles === 0) continue;
    const stack = places.map((place) => source.around(place));
    for (const fn of new Set(stack)) {
      const count = ofFunctions.get(fn) ?? { cycles: 0, totalCycles: 0 };
      ofFunctions.set(fn, count);
      count.totalCycles += node.cycles;
      if (fn === stack[0]) count.cycles += node.cycles;
    }
    const place = places.find(({ isLibrary }) => !isLibrary);
    if (!place) continue;
    const { file, line } = place;
    const known = ofLines.get(`${file}:${line}`) ?? {
      file,
      line,
      cycles: 0,
      text: source.textOf(place),
    };
    ofLines.set(`${file}:${line}`, { ...known, cycles: known.cycles + node.cycles });
  }

  const functions = [...ofFunctions].map(([fn, count]): FunctionCycles => {
    const { name, file, line, isNative, isLibrary } = fn;
    const isHot = !isNative && !isLibrary && count.cycles >= HOT_SHARE * awakeOf(cycles);
    return {
      name,
      file,
      line,
      native: isNative,
      ...count,
      ...(isHot && source.adviceOn(fn)),
    };
  });
  const byCycles = (a: { cycles: number }, b: { cycles: number }): number => b.cycles - a.cycles;
  return {
    event: "profile",
    cycles,
    functions: functions.sort(byCycles),
    lines: [...ofLines.values()].sort(byCycles),
    path,
  };
}

function advice({ name, file, line, obstacles = [], engineCalls = [] }: FunctionCycles): string[] {
  const head = `  ${name} (${file}:${line})`;
  if (obstacles.length === 0 && engineCalls.length > 0) {
    const places = engineCalls.slice(0, SHOWN_OBSTACLES).map((each) => `${each.file}:${each.line}`);
    return [
      `${head} would be taken, but gain nothing on what the engine does at ${places.join(", ")}`,
    ];
  }
  if (obstacles.length === 0) return [`${head} would be taken as it is: mark it /** @native */`];
  const more = obstacles.length - SHOWN_OBSTACLES;
  return [
    `${head} would be refused:`,
    ...obstacles
      .slice(0, SHOWN_OBSTACLES)
      .map((each) => `    ${each.file}:${each.line}: ${each.message}`),
    ...(more > 0 ? [`    and ${more} more`] : []),
  ];
}

export function formatProfile({ cycles, functions, lines, path }: ProfileEvent): string {
  const awake = awakeOf(cycles);
  const all = awake + cycles.sleep;
  const share = (part: number, whole = awake): string =>
    `${((100 * part) / (whole || 1)).toFixed(1)}%`.padStart(7);
  const count = (part: number): string => part.toLocaleString("en").padStart(14);
  const excerpt = (text: string): string =>
    text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH)}…` : text;
  const hot = functions.filter(({ obstacles }) => obstacles);
  const rows = [
    "",
    `${"Cycles".padStart(14)} of all`,
    ...Object.entries(cycles).map(
      ([activity, each]) => `${count(each)}${share(each, all)}  ${activity}`,
    ),
    "",
    `${"Cycles".padStart(14)}    own  total  Function, as a share of the cycles awake`,
    ...functions
      .slice(0, SHOWN_ROWS)
      .filter((each) => each.cycles > 0)
      .map(
        (each) =>
          `${count(each.cycles)}${share(each.cycles)}${share(each.totalCycles)}  ${each.name}${each.native ? " [native]" : ""}  ${each.file}:${each.line}`,
      ),
    "",
    `${"Cycles".padStart(14)}         Line of the application, with the library's work for it`,
    ...lines
      .slice(0, SHOWN_ROWS)
      .map(
        (each) =>
          `${count(each.cycles)}${share(each.cycles)}  ${each.file}:${each.line}  ${excerpt(each.text)}`,
      ),
    ...(hot.length > 0 ? ["", "With @native:", ...hot.flatMap(advice)] : []),
    "",
    `${path} opens in Chrome's tools and VS Code.`,
  ];
  return `${rows.map(safeLine).join("\n")}\n`;
}
