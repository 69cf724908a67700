// The guarantee: as ARM code, a generated function gives Node's result and state, or a RangeError.

import { runInNewContext } from "node:vm";
import { transformSync } from "esbuild";
import { EmulatedBoard } from "../../../../src/testing/emulated-board.ts";
import { buildFirmware } from "../../../support/firmware.ts";
import { SHARED } from "./shared.ts";
import { randomFunction } from "./statements.ts";

export const CALLS = 6;

// The generator does not avoid what TypeScript frowns on, such as unused labels and variables.
const HEADER = `// @ts-nocheck
import { comptime } from "purslane/comptime";
import { log } from "purslane/log";
import { criticalSection, type Uint32 } from "purslane/native";
import { collectGarbage } from "purslane/system";`;

function programOf(functions: ReturnType<typeof randomFunction>[], hasFractions: boolean): string {
  // A result that is declared a Boolean keeps the build from seeing fractions coming.
  const parsed = hasFractions ? "number" : "boolean";
  return `${SHARED}${functions.map(({ source }) => source).join("")}
function attempt(calls: string, run: (texts: string[]) => unknown): void {
  for (const call of calls.split(";")) {
    reset();
    let outcome: string;
    try {
      outcome = show(run(call.split(","))) + " " + state();
    } catch (error) {
      outcome = error.name === "Error" ? error.message + " " + state() : error.name;
    }
    for (const half of [outcome.slice(0, 110), outcome.slice(110)]) log.info("%s", half);
  }
}
const parse = (text: string): ${parsed} => Number(text);
${functions.map(({ name, calls }) => `attempt("${calls.join(";")}", (t) => ${name}(parse(t[0]), parse(t[1]), parse(t[2])));`).join("\n")}
log.info("%s", "finished");`;
}

/** Runs `count` functions both ways, in one image. */
export async function runBatch(firstSeed: number, count: number, hasFractions: boolean) {
  const functions = Array.from({ length: count }, (_, i) =>
    randomFunction(firstSeed + i, hasFractions, CALLS),
  );
  const program = programOf(functions, hasFractions);
  const expected: string[] = [];
  const globals = {
    collectGarbage() {},
    comptime: (compute) => compute(),
    criticalSection: (body) => body(),
    log: { info: (_, text) => expected.push(text) },
  };
  runInNewContext(transformSync(program, { loader: "ts" }).code, globals, { timeout: 30_000 });

  const settings = { whenLogQueueFull: "wait", baudRate: 3_000_000 } as const;
  const firmware = await buildFirmware(HEADER + program, { settings });
  const board = await EmulatedBoard.boot(firmware);
  await board.waitForLog("finished", 120_000).finally(() => board.close());
  const actual = board.logs.map(({ message }) => message).slice(-expected.length);

  const differences: string[] = [];
  let thrown = 0;
  for (let call = 0; call < count * CALLS; call++) {
    const [want, got] = [expected, actual].map((halves) => halves[2 * call] + halves[2 * call + 1]);
    const { source, calls } = functions[Math.floor(call / CALLS)];
    if (got === "RangeError") thrown++;
    else if (got !== want)
      differences.push(`${source}(${calls[call % CALLS]})\ngave ${got}\n not ${want}`);
  }
  return { differences, thrown, folder: firmware.settings.root };
}
