// Frames to text against Pigweed's TypeScript (set PIGWEED to a checkout), and how the command
// scales. Times are CPU time, which a busy machine disturbs less than the clock.
import { spawn, spawnSync } from "node:child_process";
import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { PURSLANE } from "../host-tests/support/cli.ts";
import { scratchFolder } from "../host-tests/support/scratch.ts";
import { generateCapture } from "./monitor/capture.ts";

const MB = 1e6;
const STALL_MS = 3000;
const SLOW_READER_BYTES_PER_MS = 20_000;

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const folder = scratchFolder();
const [empty, small, large, database] = ["0.bin", "20.bin", "200.bin", "tokens.csv"].map((name) =>
  join(folder, name),
);
const capture = generateCapture(20 * MB);
writeFileSync(database, capture.csv);
writeFileSync(empty, "");
writeFileSync(small, capture.bytes);
for (let i = 0; i < 10; i++) appendFileSync(large, capture.bytes);

function decode(contender: string): { seconds: number; digest: string } {
  const args = ["--import", "tsx", here("monitor/decode.ts"), contender, small, database];
  const env = { ...process.env, NODE_PATH: here("../node_modules") };
  const { stdout, stderr, status } = spawnSync(process.execPath, args, { env, encoding: "utf8" });
  if (status !== 0) throw new Error(`${contender} failed: ${stderr}`);
  return JSON.parse(stdout);
}

const REPORT_USAGE =
  "data:text/javascript,process.on('exit',()=>console.error(JSON.stringify(process.resourceUsage())))";

async function command(path: string, expectedLines: number, { slowReader = false } = {}) {
  const args = ["--import", REPORT_USAGE, ...PURSLANE, "monitor", "--file", path, "--db", database];
  const child = spawn(process.execPath, args);
  const usage = child.stderr.toArray();
  const started = Date.now();
  let lines = 0;
  let bytes = 0;
  for await (const chunk of child.stdout) {
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
    bytes += chunk.length;
    const ahead = started + STALL_MS + bytes / SLOW_READER_BYTES_PER_MS - Date.now();
    if (slowReader && ahead > 10) await sleep(ahead);
  }
  if (lines !== expectedLines) throw new Error(`${lines} lines instead of ${expectedLines}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(Buffer.concat(await usage).toString());
  return { seconds: (userCPUTime + systemCPUTime) / 1e6, peakMb: (maxRSS * 1024) / MB };
}

function row(what: string, figure: string, target = "", isMet = true): void {
  console.log(
    `${what.padEnd(44)}${figure.padEnd(34)}${target}${isMet ? "" : "  MISSED"}`.trimEnd(),
  );
  if (!isMet) process.exitCode = 1;
}

const rate = (seconds: number): string =>
  `${(20 / seconds).toFixed(1)} MB/s, ${(capture.frames / seconds / 1e6).toFixed(2)} M logs/s`;

console.log(`Monitor: 20 MB, ${capture.frames} frames`);
const [, ours] = [1, 2, 3].map(() => decode("purslane")).sort((a, b) => a.seconds - b.seconds);
row("Frames to text (median of 3)", rate(ours.seconds));
if (process.env.PIGWEED) {
  const theirs = decode("pigweed");
  if (theirs.digest !== ours.digest) throw new Error("the two decoders gave different text");
  const ratio = theirs.seconds / ours.seconds;
  row("Pigweed's TypeScript, same text", rate(theirs.seconds));
  row("Ratio", `${ratio.toFixed(1)} times`, "10 times, aiming for 21", ratio >= 10);
} else {
  row("Pigweed's TypeScript", "skipped: PIGWEED is not set");
}

const startUp = await command(empty, 0);
const short = await command(small, capture.frames);
const shortSeconds = short.seconds - startUp.seconds;
const cost = (seconds: number, peakMb: number): string =>
  `${seconds.toFixed(2)} s, peak ${peakMb.toFixed(0)} MB`;
row("`monitor --file`, 20 MB, less start-up", cost(shortSeconds, short.peakMb));
for (const slowReader of [false, true]) {
  const long = await command(large, 10 * capture.frames, { slowReader });
  const seconds = long.seconds - startUp.seconds;
  row(
    slowReader ? "The same, stalled 3 s, then read at 20 MB/s" : "200 MB",
    cost(seconds, long.peakMb),
    "at most 15 times the time, 1.5 times the memory",
    seconds <= 15 * shortSeconds && long.peakMb <= 1.5 * short.peakMb,
  );
}
