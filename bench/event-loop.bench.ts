// What a turn of the event loop costs on the Pico image, in busy cycles.
import { DATA_LOGGER } from "./cycles/data-logger.ts";
import { buildFirmware } from "../host-tests/support/firmware.ts";
import { EmulatedBoard } from "../src/testing/emulated-board.ts";

const MARK_PIN = 25;
const REPEATS = 300;

const board = await EmulatedBoard.boot(
  await buildFirmware(`
    import { board } from "purslane/board";
    import { log } from "purslane/log";
    import { sleep } from "purslane/time";
    ${DATA_LOGGER}
    void board.led.enable();
    for (let i = 0; i < ${2 * REPEATS}; i++) {
      if (i >= ${REPEATS}) dataLoggerStep();
      void board.led.setStateActive();
      await sleep(0);
      void board.led.setStateInactive();
    }
    log.info("finished");`),
);
const spans = board.pico.measureSpans(MARK_PIN);
await board.waitForLog("finished");
await board.close();

const median = (some: number[]): number => some.sort((a, b) => a - b)[some.length >> 1];
console.table({
  "await sleep(0)": { warm: median(spans.slice(0, REPEATS)), cold: median(spans.slice(REPEATS)) },
});
