import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { EmulatedBoard } from "purslane/testing";
import * as assert from "uvu/assert";
import { build } from "../../src/compiler/build.ts";

/** What `main.ts` in `folder` prints with the console, in Node and on an emulated Pico. It must end with "done". */
export async function printedByBoth(folder: string) {
  const entry = join(folder, "main.ts");
  // One stream, to keep the order.
  const oneStream = "data:text/javascript,console.warn=console.error=console.log";
  const args = ["--import", import.meta.resolve("tsx"), "--import", oneStream, entry];
  const node = spawnSync(process.execPath, args, {
    cwd: folder,
    encoding: "utf8",
    timeout: 120_000,
  });
  assert.is(node.status, 0, node.stderr);

  const settings = { whenLogQueueFull: "wait" } as const;
  const firmware = await build({ entry, outDir: join(folder, "build"), settings });
  const board = await EmulatedBoard.boot(firmware);
  try {
    await board.waitForLog(/^done$/, 60_000);
  } finally {
    await board.close();
  }
  const { logs } = board;
  return {
    node: node.stdout,
    device: logs.map(({ message }) => `${message}\n`).join(""),
    logs,
    firmware,
  };
}
