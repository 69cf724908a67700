// What needs no SDK. host-tests/engines/moddable builds and runs the output.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { build } from "../../../src/compiler/build.ts";
import { resolveSettings } from "../../../src/compiler/settings.ts";
import { loadDebugInfo } from "../../../src/formats/debug-info-file.ts";
import { purslane } from "../../support/cli.ts";
import { buildFirmware } from "../../support/firmware.ts";
import { scratchFolder } from "../../support/scratch.ts";

const failureOf = (building: Promise<unknown>) =>
  building.then(
    () => "it built",
    (error) => error.message,
  );

test("the engine alone picks its board, and a board that was asked for stays", () => {
  const boardFor = (stored: object, given: object) => {
    const folder = scratchFolder({ "main.ts": "", "purslane.json": JSON.stringify(stored) });
    return resolveSettings({ entry: join(folder, "main.ts"), ...given }).board;
  };
  assert.is(boardFor({}, { engine: "Moddable" }), "ecma419");
  assert.is(boardFor({ engine: "moddable" }, {}), "ecma419");
  assert.is(boardFor({ board: "pico" }, { engine: "moddable" }), "ecma419");
  assert.is(boardFor({ engine: "moddable" }, { engine: "xs" }), "pico");
  assert.is(boardFor({}, { engine: "moddable", board: "pico" }), "pico");
});

test("the output is whole, keeps exports and leaves the SDK's modules to the SDK", async () => {
  const built = await buildFirmware(
    {
      "main.ts": `
        /// <reference path="./display.d.ts" />
        import { log } from "purslane/log";
        import { show } from "display";
        /** @native */
        export function twice(value: number): number { return value * 2; }
        log.info("a text that stays on the host");
        show();`,
      "display.d.ts": 'declare module "display" { export function show(): void; }',
    },
    { engine: "moddable" },
  );
  const read = (name: string) => readFileSync(join(built.outDir, name), "utf8");
  const module = read("purslane-firmware.js");
  const imports = new Set([...module.matchAll(/^import .*"(.*)";$/gm)].map((match) => match[1]));
  assert.equal([...imports].sort(), ["display", "embedded:provider/builtin", "mc/config", "timer"]);
  assert.match(module, /export \{\s*twice\s*\}/);
  assert.not.match(module, "stays on the host");
  assert.match(read("tokens.csv"), "a text that stays on the host");
  assert.match(read("native/purslane-native.c"), /twice\(int32_t/);
  assert.ok(Object.values(loadDebugInfo(built.debugInfoPath).logLines).includes(7));

  assert.not.match(read("native/processor.h"), "primask");
  for (const [, header] of read("native/bridge.h").matchAll(/#include "(.*)"/g)) {
    assert.ok(existsSync(join(built.outDir, "native", header)), header);
  }
  const again = { entry: built.settings.entry, engine: "moddable", outDir: built.outDir };
  assert.is(await failureOf(build(again)), "it built");
});

test("an app's own manifest is not overwritten", async () => {
  const folder = scratchFolder({ "main.ts": "", "manifest.json": '{"modules":{}}' });
  const building = build({ entry: join(folder, "main.ts"), engine: "moddable", outDir: folder });
  assert.match(await failureOf(building), "is not from an earlier build");
  assert.is(readFileSync(join(folder, "manifest.json"), "utf8"), '{"modules":{}}');
});

test("interrupt handlers, chip drivers and an exported log are refused with their lines", async () => {
  const source = `import { setInterruptHandler } from "purslane/native";
    import { digitalOut } from "purslane/rp2040";
    setInterruptHandler(3, undefined);
    void digitalOut(2).enable();
    export { log } from "purslane/log";`;
  const message = await failureOf(buildFirmware(source, { engine: "moddable" }));
  assert.match(message, /main.ts:3:\d+: the Moddable SDK owns/);
  assert.match(message, /main.ts:4:\d+: the Moddable SDK owns/);
  assert.match(message, /main.ts:5:\d+: log works at build time/);
});

test("purslane flash points to mcconfig", () => {
  const cwd = scratchFolder({ "main.ts": "" });
  const { status, stderr } = purslane(["flash", "main.ts", "--engine", "moddable"], { cwd });
  assert.is(status, 1);
  assert.match(stderr, /mcconfig -m -p PLATFORM .*manifest.json/);
});

test.run();
