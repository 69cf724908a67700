// Image size, wire bytes, rebuild time, and what @native gains in the example.

import { execFileSync } from "node:child_process";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildFirmware } from "../host-tests/support/firmware.ts";
import { scratchFolder } from "../host-tests/support/scratch.ts";
import { PACKAGE_ROOT, sourcePath } from "../src/base/package-root.ts";
import { EmulatedBoard } from "../src/testing/emulated-board.ts";

const kb = (bytes: number): string => `${(bytes / 1024).toFixed(0)} KB`;

async function numberLogged(source: string, pattern: RegExp): Promise<number> {
  const board = await EmulatedBoard.boot(await buildFirmware(source));
  const { message } = await board.waitForLog(pattern);
  await board.close();
  return Number(pattern.exec(message)![1]);
}

async function imageBytes(): Promise<number> {
  const { imagePath } = await buildFirmware(
    'import { log } from "purslane/log"; let n = 0; setInterval(() => log.info("tick %d", n++), 100);',
  );
  // A UF2 block of 512 bytes carries 256.
  return statSync(imagePath).size / 2;
}

async function wireShare(): Promise<number> {
  const board = await EmulatedBoard.build(sourcePath("app/main.ts"), { demo: true });
  await board.runFor(10_000);
  await board.close();
  const lines = board.logs.map(
    ({ timeUs = 0, level, module, message }) =>
      `${(timeUs / 1e6).toFixed(6)} ${level} ${module}: ${message}\n`,
  );
  return board.output.length / Buffer.byteLength(lines.join(""));
}

/** Seconds for the built command, from a cold process, after `edit` changed one line. */
function rebuildSeconds(source: string, edit: (text: string) => string): number {
  const cwd = scratchFolder();
  const build = (text: string): number => {
    writeFileSync(join(cwd, "main.ts"), text);
    const start = performance.now();
    execFileSync(process.execPath, [join(PACKAGE_ROOT, "bin/purslane.js"), "build", "main.ts"], {
      cwd,
    });
    return (performance.now() - start) / 1000;
  };
  build(source);
  return Math.min(...[1, 2, 3].map(() => build(edit(source))));
}

const example = readFileSync(join(PACKAGE_ROOT, "examples/fir-filter/main.ts"), "utf8");
const nativeUs = await numberLogged(example, /in (\d+) us/);
const interpretedUs = await numberLogged(example.replace("/** @native */", ""), /in (\d+) us/);
// A new number each time, so that no cache has seen the edit.
const fresh = (): number => Math.floor(Math.random() * 1e9);
const seconds = (edit: (text: string) => string): string =>
  `${rebuildSeconds(example, edit).toFixed(1)} s`;

console.table({
  "Image of an app that only logs": { measured: kb(await imageBytes()), target: "160 KB" },
  "Wire bytes of the sample's logs, against text": {
    measured: `${(100 * (await wireShare())).toFixed(0)}%`,
    target: "40%",
  },
  "Rebuild after editing an interpreted line": {
    measured: seconds((text) => text.replace("1100", `${fresh()}`)),
    target: "about 3 s",
  },
  "Rebuild after editing a native line": {
    measured: seconds((text) => text.replace("sum = 0", `sum = ${fresh()}`)),
    target: "about 3 s",
  },
  "examples/fir-filter, interpreted": { measured: `${interpretedUs} us` },
  "examples/fir-filter, native": {
    measured: `${nativeUs} us, ${(interpretedUs / nativeUs).toFixed(0)} times faster`,
  },
});
