// The selftest's report: Markdown to paste into a bug, or one JSON object a line.
import { safeJson, safeLine } from "../../base/terminal.ts";
import { pinName, type Jumper } from "./jumpers.ts";
import type { Results } from "./results.ts";

export interface Run {
  /** The board, where it ran, and the versions. */
  readonly facts: Readonly<Record<string, string>>;
  readonly results: Results;
  readonly jumpers: readonly (Jumper & { isWanted: boolean })[];
  /** Each is empty if the image has not run there. */
  readonly measured: ReadonlyMap<string, number>;
  readonly emulated: ReadonlyMap<string, number>;
}

function skippedOf({ results, jumpers }: Run): { suite: string; reason: string }[] {
  const reasons = new Map<string, string>();
  for (const { ends, suites, isWanted } of results.missingJumpers.map((index) => jumpers[index])) {
    const reason = isWanted
      ? `no jumper from ${ends.map(pinName).join(" to ")}`
      : "the console has its pins";
    for (const suite of suites) if (isWanted || !reasons.has(suite)) reasons.set(suite, reason);
  }
  for (const { suite } of results.suites) reasons.delete(suite);
  return [...reasons].map(([suite, reason]) => ({ suite, reason }));
}

export function summaryOf(run: Run): {
  ok: boolean;
  passed: number;
  failed: number;
  skipped: number;
} {
  const { suites, isDone } = run.results;
  const passed = suites.reduce((sum, suite) => sum + suite.passed, 0);
  const failed = suites.reduce((sum, suite) => sum + suite.failures.length, 0);
  return {
    ok: isDone && failed === 0 && passed > 0,
    passed,
    failed,
    skipped: skippedOf(run).length,
  };
}

function benchmarksOf({
  measured,
  emulated,
}: Run): { work: string; measured?: number; emulated?: number }[] {
  const works = new Set([...measured.keys(), ...emulated.keys()]);
  return [...works].map((work) => ({
    work,
    measured: measured.get(work),
    emulated: emulated.get(work),
  }));
}

export function formatJson(run: Run): string {
  const records = [
    ...run.results.suites.map((suite) => ({ event: "suite", ...suite })),
    ...skippedOf(run).map((skipped) => ({ event: "skipped", ...skipped })),
    ...benchmarksOf(run).map((benchmark) => ({ event: "benchmark", ...benchmark })),
    { event: "selftest", ...run.facts, ...summaryOf(run), problem: run.results.problem },
  ];
  return records.map((record) => `${safeJson(record)}\n`).join("");
}

function table(rows: readonly (readonly string[])[]): string[] {
  if (rows.length === 1) return [];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, i) => cell.padEnd(widths[i])).join(" | ")} |`;
  return ["", ...[rows[0], widths.map((width) => "-".repeat(width)), ...rows.slice(1)].map(line)];
}

export function formatMarkdown(run: Run): string {
  const { suites, problem } = run.results;
  const { ok, passed, failed, skipped } = summaryOf(run);
  const count = (cycles?: number): string => cycles?.toLocaleString("en") ?? "";
  const failures = suites.flatMap(({ suite, failures }) =>
    failures.map((each) => `    ${suite}: ${each}`),
  );
  const lines = [
    `### Purslane selftest: ${ok ? "passed" : failed > 0 || problem ? "FAILED" : "nothing was checked"}`,
    "",
    ...Object.entries(run.facts).map(([name, value]) => `- ${name}: ${value}`),
    ...table([
      ["Suite", "Result"],
      ...suites.map(({ suite, passed, failures }) => [
        suite,
        `${passed} passed, ${failures.length} failed`,
      ]),
      ...skippedOf(run).map(({ suite, reason }) => [suite, `skipped: ${reason}`]),
    ]),
    ...table([
      ["Cycles", "Measured", "Emulated", "Ratio"],
      ...benchmarksOf(run).map(({ work, measured, emulated }) => [
        work,
        count(measured),
        count(emulated),
        measured && emulated ? (measured / emulated).toFixed(2) : "",
      ]),
    ]),
    ...(failures.length > 0 ? ["", ...failures] : []),
    ...(problem
      ? ["", "It stopped short:", "", ...problem.split("\n").map((line) => `    ${line}`)]
      : []),
    "",
    `${passed} checks passed and ${failed} failed; ${skipped} suites were skipped.`,
  ];
  return `${lines.map(safeLine).join("\n")}\n`;
}
