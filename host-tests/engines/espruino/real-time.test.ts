import assert from "node:assert/strict";
import { test } from "uvu";
import { once, testOnEngines } from "../../support/espruino/session.ts";
import { buildFirmware } from "../../support/firmware.ts";

const firmware = once(() =>
  buildFirmware(
    `import { board } from "purslane/board";
    import { Address } from "purslane/i2c";
    import { log } from "purslane/log";
    import { statusName } from "purslane/status";
    import { periodicTimer, sleep } from "purslane/time";
    import { readUntilIdle } from "purslane/uart";
    let ticks = 0;
    /** @native */
    function tick(): void { ticks++; }
    const timer = periodicTimer(100_000, tick);
    void timer.enable();
    await sleep(350);
    void timer.disable();
    log.info("ticks %d", ticks);
    void board.i2c.enable();
    log.info("%s", statusName(await board.i2c.readAsync(Address.sevenBit(0x11), new Uint8Array(1), 500)));
    log.info("frame %d", (await readUntilIdle(board.uart, new Uint8Array(9), 50_000)).size);`,
    { engine: "espruino", board: "nucleo-f411re" },
  ),
);

testOnEngines(
  test,
  "what needs an interrupt elsewhere runs on the event loop",
  firmware,
  async (session) => {
    await session.runUntil(2000);
    session.board.write(Buffer.from("hello"));
    await session.runUntil(2600);
    assert.deepEqual(
      session.logs().map(({ message }) => message),
      ["ticks 3", "UNAVAILABLE", "frame 5"],
    );
  },
);

test.run();
