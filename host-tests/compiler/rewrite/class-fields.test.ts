// TypeScript's class fields mean in firmware what they mean in the project's host tests.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { EmulatedBoard } from "../../../src/testing/emulated-board.ts";
import { compileSource } from "../../support/compile.ts";
import { buildFirmware } from "../../support/firmware.ts";

const SOURCE = `import { log } from "purslane/log";
import type { Uint32 } from "purslane/native";

class Command {
  static readonly name = "reset";
  static length?: number;
}
class Reboot extends Command {}
abstract class Reading {
  abstract unit: string;
  declare tag: string;
  note?: string;
  at!: number
  value = 1;
}
class Volts extends Reading {
  unit = "V";
}
class Meter {
  total!: Uint32;
  /** @native */
  add(): Uint32 {
    return (this.total = (this.total + 2) >>> 0);
  }
}
function unused() {
  return class { gone?: number };
}
if (false as boolean) unused();
const meter = new Meter();
meter.total = 1;
Command.length = 3;
const names = [Command, Reboot].map((each) => each.name);
log.info("%s", [names, Command.length, Object.keys(new Volts()), meter.add(), meter.total].join(" "));
`;

test("fields are defined: a static name or length, and one with no initial value", async () => {
  const board = await EmulatedBoard.boot(await buildFirmware(SOURCE));
  try {
    const { message } = await board.waitForLog(/reset/);
    assert.is(message, "reset,Reboot 3 note,at,value,unit 3 3");
  } finally {
    await board.close();
  }
});

test("a tsconfig that asks for assigned fields gets them", async () => {
  const tsconfig = JSON.stringify({ compilerOptions: { useDefineForClassFields: false } });
  assert.match((await compileSource(SOURCE)).code, "this.note = void 0");
  assert.not.match(
    (await compileSource({ "main.ts": SOURCE, "tsconfig.json": tsconfig })).code,
    "this.note",
  );
});

test.run();
