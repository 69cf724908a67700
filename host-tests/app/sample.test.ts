import { State } from "purslane/digital-io";
import { MockLine, StuckSdaPart, Tmp102Part, useMockBoard, type MockBoard } from "purslane/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Blinker } from "../../src/app/blinker.ts";
import { answerButton } from "../../src/app/button.ts";
import { Thermometer } from "../../src/app/thermometer.ts";

let mock: MockBoard;
test.before.each(() => void (mock = useMockBoard()));
test.after.each(() => mock.restore());

test("the LED blinks once a second", async () => {
  new Blinker(mock.led).start();
  await mock.clock.advance(1999);
  assert.equal(mock.led.changes, [State.Active, State.Inactive, State.Active, State.Inactive]);
});

test("each press changes the speed, and a glitch does not", async () => {
  const blinker = new Blinker(mock.led);
  blinker.start();
  answerButton(mock.button, blinker);
  const changesInASecond = async () => {
    const before = mock.led.changes.length;
    await mock.clock.advance(1000);
    return mock.led.changes.length - before;
  };

  await mock.pressButton(2);
  assert.is(await changesInASecond(), 2);
  await mock.pressButton();
  assert.is(await changesInASecond(), 10);
  await mock.pressButton();
  assert.is(await changesInASecond(), 2);
  assert.equal(mock.logs.messages("INFO"), [
    "Button press 1: now blinking every 200 ms",
    "Button press 2: now blinking every 1000 ms",
  ]);
});

test("lines that cannot be enabled are reported", () => {
  void new MockLine({ pin: "GP25" }).enable();
  const blinker = new Blinker(new MockLine({ pin: "GP25" }));
  blinker.start();
  answerButton(new MockLine({ pin: "GP25" }), blinker);
  assert.equal(
    mock.logs.messages().filter((message) => message.startsWith("The")),
    ["The LED cannot be enabled: ALREADY_EXISTS", "The button cannot be watched: ALREADY_EXISTS"],
  );
});

test("the thermometer warns once of each trouble, and resumes", async () => {
  new Thermometer(mock.i2c).start();
  await mock.clock.advance(2100);
  mock.i2c.attach(new Tmp102Part(0x48, -1.25));
  await mock.clock.advance(1000);
  mock.i2c.attach(new StuckSdaPart(Infinity));
  await mock.clock.advance(2000);
  assert.equal(mock.logs.messages(), [
    "No reading from the TMP102 at 0x48 (UNAVAILABLE); still trying",
    "The temperature is -1.25 C",
    "The temperature is -1.25 C",
    "No reading from the TMP102 at 0x48 (FAILED_PRECONDITION); still trying",
  ]);
});

test("main.ts starts all three", async () => {
  mock.i2c.attach(new Tmp102Part(0x48, 21.5));
  await import("../../src/app/main.ts");
  await mock.pressButton();
  await mock.clock.advance(500);
  assert.equal(mock.logs.messages("INFO"), [
    "The Purslane sample is running on mock",
    "Button press 1: now blinking every 200 ms",
    "The temperature is 21.50 C",
  ]);
  assert.is(mock.led.changes.length, 7);
});

test.run();
