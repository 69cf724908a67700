import { test } from "uvu";
import * as assert from "uvu/assert";
import { runBothWays } from "./both-ways.ts";
import { randomProgram } from "./random-programs.ts";

const FIRST = Number(process.env.SEED ?? 1);
const COUNT = Number(process.env.PROGRAMS ?? 30);

test("a rewritten program does what it did, or is refused for a change that it makes", async () => {
  let ran = 0;
  for (let seed = FIRST; seed < FIRST + COUNT; seed++) {
    const { files, changesAnything } = randomProgram(seed);
    const context = `SEED=${seed}\n${files["data.ts"]}\n${files["steps.ts"]}`;
    const result = await runBothWays(files).catch((error) => {
      const isRight = changesAnything && /may be changed by/.test(error.message);
      assert.ok(isRight, `${error.message}\n${context}`);
    });
    if (!result) continue;
    ran++;
    assert.equal(result.actual, result.expected, context);
    if (!changesAnything) assert.not.match(result.compiled.code, /text\d/, context);
  }
  assert.ok(ran > COUNT / 2, `only ${ran} programs were built`);
});

test.run();
