import { fileURLToPath } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { NS_PER_US } from "../../src/emulator/scheduler.ts";
import { EmulatedBoard } from "../../src/testing/emulated-board.ts";
import { buildFirmware } from "../support/firmware.ts";

const [OURS, OTHER, DRIVER_ENABLE, JUMPER] = [17, 5, 10, 11];
const example = fileURLToPath(new URL("../../examples/modbus-server/main.ts", import.meta.url));
// Beside the example, an application that holds the event loop up for longer than several gaps.
const firmware = await buildFirmware({
  "busy.ts": `
    import { collectGarbage } from "purslane/system";
    import { busyWaitUs } from "purslane/time";
    setInterval(() => { collectGarbage(); busyWaitUs(9000); }, 31);`,
  "main.ts": `import "./busy.ts"; import ${JSON.stringify(example)};`,
});

function framed(...bytes: number[]) {
  let crc = 0xffff;
  for (const byte of bytes) {
    for (let bit = 0; bit < 8; bit++)
      crc = (crc ^ (byte >> bit)) & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
  }
  return [...bytes, crc & 0xff, crc >> 8];
}

test("the test's own CRC is the specification's", () => {
  assert.equal(framed(0x11, 3, 0, 0x6b, 0, 3).slice(-2), [0x76, 0x87]);
});

for (const baudRate of [9600, 115200]) {
  const characterUs = 11e6 / baudRate;
  const gapUs = baudRate > 19200 ? 1750 : 3.5 * characterUs;

  test(`at ${baudRate} baud every request after a legal gap is answered, and nothing else`, async () => {
    const board = await EmulatedBoard.boot(firmware);
    if (baudRate === 115200) board.drivePin(JUMPER, false);
    const bus = board.uart({ tx: 8, rx: 9 });
    bus.format = { baudRate, dataBits: 8, parity: "even", stopBits: 1 };
    let undrivenEdges = 0;
    await board.waitForLog("listening");
    board.pico.pin(8).onChange(() => (undrivenEdges += Number(!board.readPin(DRIVER_ENABLE))));

    /** Sends the pieces `pauseUs` apart, and checks what comes back. */
    async function exchange(pieces: number[][], pauseUs: number, reply: number[]) {
      let atUs = 0;
      for (const piece of pieces) {
        board.pico.scheduler.after(atUs * NS_PER_US, () => bus.write(Uint8Array.from(piece)));
        atUs += piece.length * characterUs + pauseUs;
      }
      await board.runFor((atUs + gapUs + (reply.length + 1) * characterUs) / 1000 + 20);
      assert.equal([...bus.read()], reply, `after pauses of ${pauseUs} us`);
      assert.not(board.readPin(DRIVER_ENABLE));
    }

    const othersExchange = [framed(OTHER, 3, 0, 0, 0, 2), framed(OTHER, 3, 4, OURS, 6, 0, 1)];
    for (let i = 0; i < 20; i++) {
      const request = framed(OURS, 6, 0, i, i, 255 - i);
      await exchange([...othersExchange, request], gapUs * (1 + i * i * 0.002), request);
    }

    const read = framed(OURS, 3, 0, 18, 0, 2);
    const values = framed(OURS, 3, 4, 18, 237, 19, 236);
    await exchange(
      read.map((byte) => [byte]),
      1.4 * characterUs,
      values,
    );
    await exchange([read.slice(0, 3), read.slice(3)], gapUs, []);
    await exchange([othersExchange[1], read], 0.7 * gapUs, []);
    await exchange([Array(300).fill(OURS), read], gapUs, values);
    await exchange(
      [framed(0, 16, 0, 30, 0, 2, 4, 1, 2, 3, 4), framed(OURS, 3, 0, 30, 0, 2)],
      gapUs,
      framed(OURS, 3, 4, 1, 2, 3, 4),
    );
    await exchange([framed(OURS, 3, 0, 31, 0, 2)], gapUs, framed(OURS, 0x83, 2));
    await exchange([framed(OURS, 43, 14, 1, 0)], gapUs, framed(OURS, 0xab, 1));
    assert.equal([undrivenEdges, bus.errors], [0, 0]);
    await board.close();
  });
}

test.run();
