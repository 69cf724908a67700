import { buildFirmware } from "../../host-tests/support/firmware.ts";
import { EmulatedBoard } from "../../src/testing/emulated-board.ts";
import { DATA_LOGGER } from "./data-logger.ts";

const CYCLES_PER_US = 125;

/**
 * From power-on, through logs of every length after other work, the longest with each byte escaped,
 * then a queue that overflows, the report of that, and sleep.
 */
export async function longestMaskedUs(): Promise<number> {
  const firmware = await buildFirmware(`
    import { log } from "purslane/log";
    import { flushLogs } from "purslane/system";
    import { sleep } from "purslane/time";
    ${DATA_LOGGER}
    for (let i = 0; i < 130; i++) {
      const text = "~".repeat(i);
      dataLoggerStep();
      log.info("%s %f", text, i / 7);
      if (i % 10 === 0) log.info("%s %s %s %f", text, text, text, i / 7);
      if (i < 100) flushLogs();
    }
    await sleep(500);
    log.info("finished");`);
  const board = await EmulatedBoard.boot(firmware);
  const spans = board.pico.measureMasking();
  await board.waitForLog("finished", 60_000);
  await board.close();
  return Math.round(spans.reduce((a, b) => Math.max(a, b)) / CYCLES_PER_US);
}
