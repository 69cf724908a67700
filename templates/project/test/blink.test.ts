import { State } from "purslane/digital-io";
import { useMockBoard } from "purslane/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { startBlinking } from "../src/blink.ts";

test("the LED blinks, and each blink is logged", async () => {
  const mock = useMockBoard();
  try {
    startBlinking(mock.led, 500);
    await mock.clock.advance(1500);
    assert.equal(mock.led.changes, [State.Active, State.Inactive, State.Active]);
    assert.equal(mock.logs.messages(), ["Blink 1", "Blink 2"]);
  } finally {
    mock.restore();
  }
});

test.run();
