// Cycle counts by the chip's own clock, so that a board and the emulator measure alike.

import { log } from "../core/log.ts";
import { flushLogs } from "../engines/shared/log-output.ts";
import { collectGarbage } from "../engines/shared/system.ts";
import { micros } from "../io/clock.ts";
import type { DigitalInOut } from "../io/digital-io/digital-io.ts";
import { sleep } from "../io/time.ts";
import { dataLoggerStep } from "./data-logger.ts";

const NATIVE_SETS = 1000;

function elapsedUs(
  repeats: number,
  work: (index: number) => unknown,
  before?: () => unknown,
): number {
  let totalUs = 0;
  // The clock counts microseconds, so quick work is timed in one piece.
  for (let index = 0; index < repeats;) {
    before?.();
    const end = before ? index + 1 : repeats;
    const start = micros();
    while (index < end) work(index++);
    totalUs += (micros() - start) >>> 0;
  }
  return totalUs;
}

/** @native */
function setOften(line: DigitalInOut): void {
  for (let i = 0; i < NATIVE_SETS; i++) void line.setState(i & 1);
}

function coolCache(): void {
  flushLogs();
  dataLoggerStep();
}

/** @param line is disabled, and drives nothing that minds. */
export async function runBenchmarks(line: DigitalInOut, coreMhz: number): Promise<void> {
  const report = (name: string, us: number): void =>
    log.info("selftest cycles %u: %s", Math.max(0, Math.round(us * coreMhz)), name);
  const meanUs = (
    repeats: number,
    work: (index: number) => unknown,
    before?: () => unknown,
  ): number => {
    flushLogs();
    return (elapsedUs(repeats, work, before) - elapsedUs(repeats, () => {}, before)) / repeats;
  };

  void line.enable();
  report(
    "Set a pin",
    meanUs(1000, (index) => line.setState(index & 1)),
  );
  report("Set a pin from native code", meanUs(10, () => setOften(line)) / NATIVE_SETS);
  report(
    "Read a pin",
    meanUs(1000, () => line.getState()),
  );
  void line.disable();
  report("A data logger's step", meanUs(100, dataLoggerStep));
  report(
    "A log after such a step",
    meanUs(40, (index) => log.debug("sample %d of %d", index, 40), coolCache),
  );
  report("A collection", meanUs(10, collectGarbage));

  flushLogs();
  const start = micros();
  for (let i = 0; i < 100; i++) await sleep(0);
  report("await sleep(0)", ((micros() - start) >>> 0) / 100);
}
