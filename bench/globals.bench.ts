// What each provided global adds to an image, and how long the console takes.

import { statSync } from "node:fs";
import { buildFirmware } from "../host-tests/support/firmware.ts";
import { EmulatedBoard } from "../src/testing/emulated-board.ts";

const USES = {
  "Nothing but a log": 'log.info("count %d", count)',
  "console.log of a number": 'console.log("count", count)',
  "console.log of a string": 'console.log("state", text)',
  "console.log of an object": 'console.log("reading", { count, text, list: [1, 2] })',
  "TextEncoder and TextDecoder": "new TextDecoder().decode(new TextEncoder().encode(text))",
  "atob and btoa": "atob(btoa(text))",
  structuredClone: "structuredClone({ count, text, list: [1, 2] })",
  "queueMicrotask and performance.now": "queueMicrotask(() => performance.now())",
};

async function measure(use: string): Promise<{ bytes: number; us: number }> {
  const firmware = await buildFirmware(`
    import { log } from "purslane/log";
    import { micros } from "purslane/time";
    let count = 1000, text = "running";
    const use = () => ${use};
    use();
    const start = micros();
    use();
    log.info("%s %d took %d", text, count, micros() - start);`);
  const board = await EmulatedBoard.boot(firmware);
  const { message } = await board.waitForLog(/took/);
  await board.close();
  // A UF2 block of 512 bytes carries 256.
  return { bytes: statSync(firmware.imagePath).size / 2, us: Number(message.split(" ").at(-1)) };
}

const rows: Record<string, { flash: string; time: string }> = {};
let baseBytes: number | undefined;
for (const [name, use] of Object.entries(USES)) {
  const { bytes, us } = await measure(use);
  baseBytes ??= bytes;
  rows[name] = { flash: `${((bytes - baseBytes) / 1024).toFixed(1)} KB`, time: `${us} us` };
}
console.table(rows);
