// Builds the selftest's image, and runs it on a board or in the emulator.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Writable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, UserError } from "../../base/errors.ts";
import { sourcePath } from "../../base/package-root.ts";
import type { BoardInfo } from "../../boards/catalog.ts";
import { build, type BuildResult } from "../../compiler/build.ts";
import type { Settings } from "../../compiler/settings.ts";
import { bootImage } from "../../emulator/boot.ts";
import { chipOf } from "../../formats/boards.ts";
import type { PartSpec } from "../../formats/parts.ts";
import type { Plan } from "../../selftest/suites.ts";
import { flashAndMonitor, type SessionOptions } from "../flash/session.ts";
import { Monitor } from "../monitor/monitor.ts";
import type { Jumper } from "./jumpers.ts";
import { Results } from "./results.ts";

const CORE_MHZ = { rp2040: 125, stm32f401: 84, stm32f405: 168, stm32f407: 168, stm32f411: 100 };
/** In the device's time. The whole run takes a few seconds. */
const START_DEADLINE_MS = 10_000;
const DEADLINE_MS = 90_000;
const STEP_MS = 50;

export interface SelftestImage {
  readonly board: BoardInfo;
  readonly settings: Pick<Settings, "board" | "console" | "baudRate">;
  readonly jumpers: readonly (Jumper & { isWanted: boolean })[];
  readonly erasesStorage: boolean;
}

export function buildSelftest(
  { board, settings, jumpers, erasesStorage }: SelftestImage,
  folder: string,
): Promise<BuildResult> {
  const plan: Plan = {
    coreMhz: CORE_MHZ[board.stm32f4?.part ?? "rp2040"],
    jumpers: jumpers.map(({ isWanted }) => isWanted),
    hasI2c: board.wiring?.i2c !== undefined,
  };
  const lines = [
    `import { run } from ${JSON.stringify(sourcePath(`selftest/${chipOf(board)}.ts`))};`,
    ...(erasesStorage
      ? [
          'import { storageContract } from "purslane/contracts";',
          'import { store } from "purslane/storage";',
        ]
      : []),
    `await run(${JSON.stringify(plan)}${erasesStorage ? ", () => storageContract(store)" : ""});`,
  ];
  // A package of its own, so that no project's settings reach it.
  writeFileSync(join(folder, "package.json"), "{}");
  writeFileSync(join(folder, "main.ts"), lines.join("\n"));
  return build({
    entry: join(folder, "main.ts"),
    outDir: folder,
    settings: { ...settings, whenLogQueueFull: "wait" },
  });
}

const discarded = (): Writable =>
  new Writable({ write: (_chunk, _encoding, done): void => done() });

/** @param wait lets so many milliseconds of the device's time pass. */
async function untilOver(results: Results, wait: (ms: number) => Promise<unknown>): Promise<void> {
  for (let ms = 0; !results.isOver; ms += STEP_MS) {
    if (!results.hasBegun && ms >= START_DEADLINE_MS) {
      results.stop(
        `the firmware did not answer within ${START_DEADLINE_MS / 1000} s; check the console's port and wiring`,
      );
    } else if (ms >= DEADLINE_MS) {
      results.stop(`the firmware had not finished after ${DEADLINE_MS / 1000} s`);
    } else {
      await wait(STEP_MS);
    }
  }
}

export async function runEmulated(
  built: BuildResult,
  jumpers: readonly Jumper[],
  command: "all" | "benchmarks",
): Promise<Results> {
  const parts = jumpers.map(({ ends: [from, to] }) => ({ type: "wire", from, to }) as PartSpec);
  const machine = await bootImage(built.board, built.imagePath, { parts });
  const results = new Results((bytes) => machine.write(bytes), command);
  const monitor = new Monitor({
    db: [built.tokensPath],
    output: discarded(),
    onRecord: (record): void => results.take(record),
  });
  machine.onOutput((bytes) => monitor.push(bytes));
  try {
    await untilOver(results, (ms) => machine.runFor(ms));
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    results.stop(messageOf(error));
  } finally {
    await machine.close();
    monitor.close({ discardPartial: true });
  }
  return results;
}

export async function runOnBoard(built: BuildResult, options: SessionOptions): Promise<Results> {
  let send = (_bytes: Uint8Array): void => {};
  const results = new Results((bytes) => send(bytes), "all");
  let isFlashed = false;
  await flashAndMonitor(built.imagePath, built.board, {
    ...options,
    monitor: true,
    db: [built.tokensPath],
    output: discarded(),
    onRecord: (record) => isFlashed && results.take(record),
    async useConsole(link) {
      isFlashed = true;
      // If this is lost, the firmware asks again.
      send = (bytes): void => void link.write(bytes).catch(() => {});
      await untilOver(results, sleep);
    },
  });
  return results;
}
