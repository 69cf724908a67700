import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { buildFirmware } from "../support/firmware.ts";

for (const engine of ["xs", "espruino"]) {
  test(`crash reports from ${engine} name library files alike on every machine`, async () => {
    const { debugInfoPath } = await buildFirmware("setTimeout(() => { throw 1; });", { engine });
    const { files } = JSON.parse(readFileSync(debugInfoPath!, "utf8"));
    const named = (path: string) => files.find((file) => file.path === path);
    assert.is(named("main.ts")?.library, false);
    assert.is(named("purslane/engines/shared/boot.ts")?.library, true);
    assert.equal(
      files.filter(({ path }) => path.includes("../")),
      [],
    );
  });
}

test.run();
