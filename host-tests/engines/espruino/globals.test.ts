import assert from "node:assert/strict";
import { test } from "uvu";
import { once, testOnEngines } from "../../support/espruino/session.ts";
import { buildFirmware } from "../../support/firmware.ts";

const options = { engine: "espruino", board: "stm32f4-discovery" };
const SOURCE = `let count = 2, word = "grüß";
  console.log("seen", count, word, { list: [count] });
  console.warn("%d%% of %s", count, word);
  queueMicrotask(() => {
    const bytes = new TextEncoder().encode(word);
    console.log(bytes.length, new TextDecoder().decode(bytes), btoa("abcd"), atob("YWJj"), performance.now() > 0);
  });`;

testOnEngines(
  test,
  "the console and the text globals",
  once(() => buildFirmware(SOURCE, options)),
  async ({ runUntil, logs }) => {
    await runUntil(3000);
    assert.deepEqual(
      logs().map(({ message }) => message),
      ['seen 2 grüß {"list":[2]}', "2% of grüß", "6 grüß YWJjZA== abc true"],
    );
  },
);

test("structuredClone is refused where it is used", () =>
  assert.rejects(
    buildFirmware("\nstructuredClone(1);", options),
    /main\.ts:2:1: Espruino has no Map/,
  ));

test.run();
