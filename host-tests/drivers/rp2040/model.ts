import * as assert from "uvu/assert";
import { startRp2040 } from "../../../src/drivers/rp2040/start-up.ts";
import { PicoHardware } from "../../../src/emulator/rp2040/pico-hardware.ts";
import { setDriverHandler } from "../../../src/io/interrupt-handlers.ts";
import { releaseAllPins } from "../../../src/io/pin-claims.ts";
import { CapturedLogs } from "../../../src/testing/captured-logs.ts";
import { FakeClock } from "../../../src/testing/fake-clock.ts";

/** A fresh model of the chip for drivers in Node, after `prepare` and our own start-up. */
export function startModel(prepare?: (pico: PicoHardware) => void) {
  const pico = new PicoHardware();
  const clock = new FakeClock(pico);
  const logs = new CapturedLogs();
  releaseAllPins();
  for (let irq = 0; irq < 32; irq++) setDriverHandler(irq, undefined);
  prepare?.(pico);
  startRp2040();

  async function assertKept(contract, leastChecks: number) {
    const { failures, passed } = await clock.run(contract);
    assert.equal(failures, []);
    assert.ok(passed >= leastChecks, `only ${passed} checks ran`);
  }
  return { pico, clock, logs, assertKept };
}
