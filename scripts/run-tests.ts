// Runs each uvu file in a process of its own, several at once, and adds up their counts.
// Arguments keep only the files whose path contains one of them.

import { spawn } from "node:child_process";
import { availableParallelism } from "node:os";
import { stripVTControlCharacters } from "node:util";
import { globSync } from "tinyglobby";

const FILE_TIMEOUT_MS = 15 * 60_000;
const EXIT_TIMEOUT_MS = 60_000;
/** The type checker makes much garbage, and is a fifth quicker with more room for it. */
const NODE_OPTIONS = `--max-semi-space-size=64 ${process.env.NODE_OPTIONS ?? ""}`;

interface Counts {
  passed: number;
  failed: number;
  skipped: number;
}

function countsIn(output: string, succeeded: boolean): Counts {
  const count = (label: string): number =>
    Number([...output.matchAll(new RegExp(`^ +${label}: +(\\d+)`, "gm"))].at(-1)?.[1] ?? 0);
  const [total, passed, skipped] = ["Total", "Passed", "Skipped"].map(count);
  // A file that crashed, hung or ran nothing has failed, whatever it printed.
  const isSound = succeeded && total + skipped > 0;
  return { passed, skipped, failed: Math.max(total - passed, isSound ? 0 : 1) };
}

function runFile(file: string): Promise<Counts> {
  const start = performance.now();
  const child = spawn(process.execPath, ["--import", "tsx", file], {
    stdio: ["ignore", "pipe", "pipe"],
    env: { ...process.env, NODE_OPTIONS },
    timeout: FILE_TIMEOUT_MS,
    killSignal: "SIGKILL",
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text: string) => (output += text));
  }
  // A test that fails may leave a server open, which would keep its process until the timeout.
  const watch = setInterval(() => {
    if (!/^ +Duration: /m.test(stripVTControlCharacters(output))) return;
    setTimeout(() => child.kill("SIGKILL"), EXIT_TIMEOUT_MS).unref();
    clearInterval(watch);
  }, 1000);
  return new Promise((resolve) => {
    child.on("close", (code, signal) => {
      clearInterval(watch);
      const counts = countsIn(stripVTControlCharacters(output), code === 0);
      const seconds = ((performance.now() - start) / 1000).toFixed(1);
      const skipped = counts.skipped > 0 ? `, ${counts.skipped} skipped` : "";
      console.log(
        `${counts.failed ? "FAIL" : "ok  "} ${file} (${counts.passed} tests${skipped}, ${seconds} s)`,
      );
      if (counts.failed) console.log(`${output}\nIt ended with ${signal ?? `status ${code}`}.\n`);
      resolve(counts);
    });
  });
}

const filters = process.argv.slice(2);
const files = globSync("host-tests/**/*.test.ts")
  .filter((file) => filters.length === 0 || filters.some((filter) => file.includes(filter)))
  .sort();
if (files.length === 0) throw new Error(`no test file matches ${filters.join(" ")}`);

const all: Counts = { passed: 0, failed: 0, skipped: 0 };
const workers = Array.from({ length: availableParallelism() }, async () => {
  for (let file; (file = files.shift());) {
    const counts = await runFile(file);
    for (const key of ["passed", "failed", "skipped"] as const) all[key] += counts[key];
  }
});
await Promise.all(workers);

if (all.skipped > 0)
  console.log(`\n${all.skipped} skipped: see docs/development.md for what they need`);
console.log(`${all.passed} passed, ${all.failed} failed`);
process.exitCode = all.failed > 0 ? 1 : 0;
