// Six jobs on the emulated Pico with its flash cache: interpreted, native, and as plain C at -O2.
// All three are in one image, and so share its floating-point routines.

import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { scratchFolder } from "../host-tests/support/scratch.ts";
import { build } from "../src/compiler/build.ts";
import { backend } from "../src/compiler/xs/backend.ts";
import { EmulatedBoard } from "../src/testing/emulated-board.ts";

const JOBS = [
  "PID step",
  "Madgwick filter",
  "Framebuffer line",
  "CRC-16 of 64 bytes",
  "256-point FFT",
  "NMEA checksum",
];
const REPEATS = 3;
const MARK_PIN = 25;
const TARGET = 1.5;

const pathOf = (name: string): string => fileURLToPath(new URL(`native/${name}`, import.meta.url));
const workloads = readFileSync(pathOf("workloads.ts"), "utf8");
const folder = scratchFolder({
  "main.ts": readFileSync(pathOf("main.ts"), "utf8").replace(
    'interpreted from "./workloads',
    'interpreted from "./unmarked',
  ),
  "workloads.ts": workloads,
  "unmarked.ts": workloads.replaceAll("@native", ""),
});

/** As assembly, so that none of the generated C's flags applies to it. */
function withPlainC(nativeC: string): string {
  const flags = ["-mcpu=cortex-m0plus", "-O2", "-S", "-o", "-"];
  const assembly = execFileSync("arm-none-eabi-gcc", [...flags, pathOf("workloads.c")], {
    encoding: "utf8",
  });
  const path = join(folder, "workloads.s");
  writeFileSync(
    path,
    `${assembly.replaceAll(".L", ".Lplain").replace(/^\t\.(file|ident).*/gm, "")}\t.text\n`,
  );
  const called = nativeC.replace(/(main__runPlainC\(.*\{\n)/, "$1  return run_plain_c(job);\n");
  return `__asm__(".include \\"${path}\\"");\nint run_plain_c(int);\n${called}`;
}

const { link } = backend;
backend.link = (job) =>
  link({ ...job, compiled: { ...job.compiled, nativeC: withPlainC(job.compiled.nativeC) } });
const outDir = process.env.PURSLANE_BENCH_OUT ?? join(folder, "build");
const board = await EmulatedBoard.boot(await build({ entry: join(folder, "main.ts"), outDir }));
const spans = board.pico.measureSpans(MARK_PIN);
await board.waitForLog("finished", 60_000);
await board.close();

const results = board.logs.map(({ message }) => message).filter((each) => each.startsWith("gave"));
const cycles = (way: number, job: number): number =>
  spans[(way * JOBS.length + job + 1) * REPEATS - 1];
const [emptySpan, emptyCall] = [cycles(3, 0), cycles(3, 1)];
const rows = JOBS.map((name, job) => {
  const given = [0, 1, 2].map((way) => results[way * JOBS.length + job]);
  if (new Set(given).size !== 1) throw new Error(`${name} ${given.join(", ")}`);
  const native = cycles(1, job) - emptyCall;
  const ratio = Number((native / cycles(2, job)).toFixed(2));
  return [
    name,
    {
      interpreted: cycles(0, job) - emptySpan,
      native,
      "plain C": cycles(2, job),
      "native / C": ratio,
      target: TARGET,
    },
  ];
});
console.table(Object.fromEntries(rows));
console.log(
  `Native is called from interpreted code. It counts passing the arguments and the result, but not\n` +
    `the ${emptyCall - emptySpan} cycles of the call itself, which a function in C would cost as well.`,
);
