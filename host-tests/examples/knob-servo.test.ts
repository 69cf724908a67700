import { fileURLToPath } from "node:url";
import { Status } from "purslane/status";
import { EmulatedBoard, MockAnalogInput, MockPwmOutput, useMockBoard } from "purslane/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { followKnob } from "../../examples/knob-servo/follow.ts";

test("the servo follows the knob, but not its noise or a failed reading", async () => {
  const mock = useMockBoard();
  try {
    const knob = new MockAnalogInput();
    const servo = new MockPwmOutput({ frequencyHz: 50 });
    const pulseAt = async (volts: number) => {
      knob.volts = volts;
      await mock.clock.advance(20);
      return Math.round(servo.pulseWidthUs);
    };
    assert.is(followKnob(knob, servo), Status.Ok);
    assert.equal(
      [await pulseAt(0), await pulseAt(3.3), await pulseAt(1.65), await pulseAt(1.66)],
      [1000, 2000, 1500, 1500],
    );
    knob.failure = Status.Unavailable;
    assert.is(await pulseAt(0), 1500);
    assert.is(mock.logs.messages().at(-1), "No reading: UNAVAILABLE");
  } finally {
    mock.restore();
  }
});

test("on the emulated Pico, the pulses on GP16 follow the voltage on GP26", async () => {
  const board = await EmulatedBoard.build(
    fileURLToPath(new URL("../../examples/knob-servo/main.ts", import.meta.url)),
  );
  board.setVoltage(26, 2.475);
  await board.waitForLog("the pulse is 1750 us");
  await board.runFor(45);
  const { frequencyHz, pulseUs } = board.readPwm(16);
  assert.equal([frequencyHz.toFixed(3), Math.round(pulseUs)], ["50.000", 1750]);
  await board.close();
});

test.run();
