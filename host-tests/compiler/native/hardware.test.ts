import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CapturedLogs, EmulatedBoard } from "purslane/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ElfFile } from "../../../src/formats/elf.ts";
import { buildFirmware } from "../../support/firmware.ts";

const source = readFileSync(new URL("firmware/hardware.ts", import.meta.url), "utf8");

/** Whether the native code has a Thumb-2 `vdiv.f32`. */
function dividesInHardware(elfPath: string): boolean {
  const code = Buffer.from(new ElfFile(readFileSync(elfPath)).section(".native")!.data);
  for (let at = 0; at + 4 <= code.length; at += 2) {
    if ((code.readUInt32LE(at) & 0x0f50ffb0) >>> 0 === 0x0a00ee80) return true;
  }
  return false;
}

for (const boardName of ["pico", "netduino-plus2"]) {
  test(`${boardName}: a handler disturbs no division, and Math is the engine's to the last bit`, async () => {
    const firmware = await buildFirmware(source, { board: boardName });
    if (boardName !== "pico") assert.ok(dividesInHardware(join(firmware.outDir, "firmware.elf")));
    const board = await EmulatedBoard.boot(firmware);
    await board.waitForLog(/^Math differs/, 60_000).finally(() => board.close());
    assert.equal(
      board.logs.map(({ message }) => message),
      ["wrong 0 0 0.75", "Math differs 0 times"],
    );
  });
}

test("netduino-plus2: collections during a call find what a Cortex-M4 has in its registers", async () => {
  const entry = new URL("firmware/collecting.ts", import.meta.url);
  const captured = new CapturedLogs();
  await import(entry.href);
  captured.restore();
  const settings = { whenLogQueueFull: "wait" } as const;
  const board = await EmulatedBoard.build(fileURLToPath(entry), {
    board: "netduino-plus2",
    settings,
  });
  await board.waitForLog(/^a string in each frame/, 60_000).finally(() => board.close());
  assert.equal(
    board.logs.map(({ message }) => message),
    captured.messages(),
  );
});

test.run();
